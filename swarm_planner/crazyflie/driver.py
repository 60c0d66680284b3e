"""What cflib keeps for the whole process: its drivers, its dongles and its cache."""

import logging
import os
import threading
import warnings
from pathlib import Path

import cflib.crtp
from cflib.crazyflie import Crazyflie
from cflib.crtp.radiodriver import RadioDriver, RadioManager

warnings.simplefilter("ignore", DeprecationWarning)  # importing cflib turns them on for every library

_DONGLE_THREAD = "Shared Radio"  # cflib's name for it
_opening = threading.Lock()
_dongle_threads: dict[int, threading.Thread] = {}


def new_crazyflie() -> Crazyflie:
    return Crazyflie(rw_cache=_toc_cache())


def open_link(cf: Crazyflie, uri: str) -> threading.Thread | None:
    """Start to connect, and return the thread that works the dongle, if there is one.

    A USB error ends that thread. cflib tells nobody, and would go on handing out the dead dongle.
    """
    with _opening:
        _prepare()
        if not uri.startswith("radio"):
            cf.open_link(uri)
            return None
        index = RadioDriver.parse_uri(uri)[0]
        if index in _dongle_threads and not _dongle_threads[index].is_alive():
            del _dongle_threads[index]
            RadioManager.remove(index)
        before = set(threading.enumerate())
        cf.open_link(uri)
        for thread in set(threading.enumerate()) - before:
            if thread.name == _DONGLE_THREAD:
                _dongle_threads[index] = thread
        return _dongle_threads.get(index)


def _prepare() -> None:
    if not cflib.crtp.CLASSES:
        cflib.crtp.init_drivers()
    # Its failures reach the operator as cures; logged as well, each would print a traceback.
    logging.getLogger("cflib").setLevel(logging.CRITICAL)
    warnings.filterwarnings("ignore", "The supervisor subsystem requires")
    if not isinstance(threading.excepthook, _SilenceLostLinks):
        threading.excepthook = _SilenceLostLinks()


class _SilenceLostLinks:
    """Keeps quiet about the threads of cflib that die of a link that has gone: a new link is made."""

    def __init__(self) -> None:
        self._usual = threading.excepthook

    def __call__(self, failure: threading.ExceptHookArgs) -> None:
        unplugged = failure.thread is not None and failure.thread.name == _DONGLE_THREAD
        closed = failure.exc_type is AttributeError and str(failure.exc_value).endswith("_packet'")
        if not (unplugged or closed):
            self._usual(failure)


def _toc_cache() -> str | None:
    """Downloading a drone's tables takes seconds by radio, so they are kept where that is possible."""
    folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "swarm_planner" / "toc"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return str(folder)
