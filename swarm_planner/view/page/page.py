"""The page: it shows frames, wherever they come from."""

import math
import time
from html import escape
from importlib import resources

import viser

from swarm_planner.area import Area
from swarm_planner.view.frame import Frame
from swarm_planner.view.page import layers, roster, story
from swarm_planner.view.page.city_layer import draw_city, grid_step
from swarm_planner.view.page.drone_layer import DroneLayer
from swarm_planner.view.page.server import Server
from swarm_planner.view.page.stage import Stage
from swarm_planner.view.settings import ViewSettings
from swarm_planner.view.shapes import City

FRAME_PERIOD = 0.1  # s
_TEXT_PERIOD = 0.25  # s; figures that change faster cannot be read
_FIELD_OF_VIEW = math.radians(26)  # from top to bottom, in a window of this shape or wider
_ASPECT = 1.14
_LAST = 1e6  # viser's order, after every control


class Page:
    """`mode` says what is shown, such as a live flight. Controls are added to `server.gui`."""

    def __init__(self, settings: ViewSettings, area: Area, city: City | None, mode: str) -> None:
        self.server = Server(settings)
        self.stage = Stage(self.server.scene, area)
        self._drones, self._mode = DroneLayer(self.stage), mode
        self._written_at = -math.inf
        gui, camera = self.server.gui, self.server.initial_camera
        gui.configure_theme(show_logo=False, show_share_button=False, brand_color=(0, 68, 136))
        style = resources.files(__package__).joinpath("page.css").read_text(encoding="utf-8")
        credit = city.attribution if city else f"Grid lines are {grid_step(self.stage):g} m apart"
        gui.add_html(f'<style>{style}</style><p id="credit">{escape(credit)}</p>', order=_LAST)
        self._overlay, self._roster, self._pulse = (gui.add_html("", order=_LAST) for _ in range(3))
        camera.position, camera.look_at, camera.fov = (0, -14.5, 18.0), (0, -0.3, 0.3), _FIELD_OF_VIEW
        camera.near = 0.5
        self.server.on_client_connect(_keep_in_sight)
        draw_city(self.stage, city)

    def show(self, frame: Frame) -> None:
        now = time.monotonic()
        with self.server.atomic():
            layers.draw_people(self.stage, frame)
            self._drones.show(frame)
            layers.draw_messages(self.stage, frame)
            if now - self._written_at >= _TEXT_PERIOD:
                self._written_at = now
                self._write(frame, now)

    def _write(self, frame: Frame, now: float) -> None:
        self._overlay.content = (
            f'<aside id="figures">{story.figures(frame)}{story.legend(frame)}</aside>'
            f"{story.banner(frame, self._mode)}{story.followed(frame)}"
        )
        self._roster.content = f'<div id="roster">{roster.drone_table(frame)}{roster.checklist(frame)}</div>'
        # It fades in after a delay that each new copy starts again, so it shows once we have gone silent.
        self._pulse.content = (
            f'<p id="silence" class="alarm" data-beat="{now:.0f}">The run has ended, or the connection is'
            " lost. This picture is old, and the controls do nothing.</p>"
        )


async def _keep_in_sight(client: viser.ClientHandle) -> None:
    """Widen the view in a narrow window, so that the whole area fits."""

    async def fit(camera: viser.CameraHandle) -> None:
        if camera.image_width > 0 and camera.image_height > 0:
            angle = 2 * math.atan(math.tan(_FIELD_OF_VIEW / 2) * max(_ASPECT / camera.aspect, 1))
            if abs(angle - camera.fov) > 1e-3:
                camera.fov = angle

    client.camera.on_update(fit)
