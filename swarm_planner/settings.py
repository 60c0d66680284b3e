"""Every setting, in one validated model. The defaults are the paper's Table I."""

from typing import Annotated

from pydantic import AfterValidator, Field

from swarm_planner.area import Area, require_extent
from swarm_planner.coverage.settings import CoverageSettings
from swarm_planner.crazyflie.settings import MocapSettings, PreflightSettings
from swarm_planner.crazyflie.virtual.settings import VirtualSettings
from swarm_planner.dtn.settings import DtnSettings
from swarm_planner.ferry.energy.settings import EnergySettings
from swarm_planner.ferry.planner import Mission
from swarm_planner.ferry.search.settings import SearchSettings
from swarm_planner.ferry.settings import FerrySettings, FleetSettings
from swarm_planner.flight.settings import FlightSettings
from swarm_planner.mobility.crowds import CrowdSettings
from swarm_planner.mobility.settings import MobilitySettings, TraceSettings
from swarm_planner.scale import Scale
from swarm_planner.section import Section
from swarm_planner.study.settings import StudySettings
from swarm_planner.view.settings import CitySettings, ViewSettings


class DemoSettings(Section):
    play_users: bool = Field(True, description="Play the built-in crowds; false to publish `users` yourself")


class Settings(Section):
    duration: float = Field(43_200.0, gt=0, description="Length of the mission, s")
    epoch: float = Field(10.0, gt=0, description="Time between plans, s")
    seed: int = Field(0, ge=0, lt=2**32, description="Seed of everything random")
    area: Annotated[Area, AfterValidator(require_extent)] | None = Field(
        None, description="Operating area, [x_min, y_min, x_max, y_max], m; from the data if unset"
    )
    fleet: FleetSettings = Field(default_factory=FleetSettings)
    coverage: CoverageSettings = Field(default_factory=CoverageSettings)
    ferry: FerrySettings = Field(default_factory=FerrySettings)
    energy: EnergySettings = Field(default_factory=EnergySettings)
    search: SearchSettings = Field(default_factory=SearchSettings)
    dtn: DtnSettings = Field(default_factory=DtnSettings)
    mobility: MobilitySettings = Field(default_factory=MobilitySettings)
    trace: TraceSettings = Field(default_factory=TraceSettings)
    study: StudySettings = Field(default_factory=StudySettings)
    demo: DemoSettings = Field(default_factory=DemoSettings)
    crowds: CrowdSettings = Field(default_factory=CrowdSettings)
    city: CitySettings = Field(default_factory=CitySettings)
    view: ViewSettings = Field(default_factory=ViewSettings)
    scale: Scale = Field(default_factory=Scale)
    flight: FlightSettings = Field(default_factory=FlightSettings)
    preflight: PreflightSettings = Field(default_factory=PreflightSettings)
    mocap: MocapSettings = Field(default_factory=MocapSettings)
    virtual: VirtualSettings = Field(default_factory=VirtualSettings)

    @property
    def clusters(self) -> int:
        return self.coverage.clusters or self.fleet.size

    @property
    def uavs(self) -> int:
        """All that ever fly, spares included."""
        return self.fleet.largest + (self.energy.spares if self.energy.enabled else 0)

    def mission(self, area: Area) -> Mission:
        """What a planner is told about a run over `area`."""
        return Mission(
            area=area,
            epoch=self.epoch,
            speed=self.fleet.speed,
            cell_range=self.coverage.range,
            capacity_ratio=self.coverage.capacity_ratio,
            dtn_range=self.dtn.range,
            link_load=self.dtn.link_load,
            ferry=self.ferry,
            seed=self.seed,
        )
