"""A drone's firmware parameters, read and written without waiting."""

import struct
from collections import Counter
from threading import Lock

from cflib.crazyflie import Crazyflie


class Parameters:
    def __init__(self, cf: Crazyflie) -> None:
        self.are_read = False
        self._cf = cf
        self._values: dict[str, float] = {}
        self._unconfirmed: Counter[str] = Counter()
        self._lock = Lock()
        cf.param.add_update_callback(cb=self._note)
        cf.fully_connected.add_callback(self._note_all_read)

    @property
    def are_settled(self) -> bool:
        """Whether all have been read, and the drone has confirmed every write."""
        with self._lock:
            return self.are_read and not self._unconfirmed.total()

    def get(self, name: str) -> float | None:
        return self._values.get(name)

    def write(self, name: str, value: float) -> None:
        """Raises KeyError for a parameter that the firmware lacks, and ValueError for one that it refuses."""
        if name not in self._values:
            raise KeyError(name)
        element = self._cf.param.toc.get_element_by_complete_name(name)
        if element is None:  # the link has just gone
            return
        if "int" in element.ctype and value != int(value):
            raise ValueError(f"{name} takes whole numbers, not {value:g}")
        with self._lock:
            try:
                self._cf.param.set_value(name, value)
            except (struct.error, OverflowError):
                raise ValueError(f"{value:g} does not fit {name}, a {element.ctype}") from None
            except AttributeError:
                raise ValueError(f"{name} is read-only") from None
            self._unconfirmed[name] += 1

    def _note(self, name: str, value: str) -> None:
        with self._lock:
            self._values[name] = float(value)
            self._unconfirmed -= Counter([name])

    def _note_all_read(self, _uri: str) -> None:
        self.are_read = True
