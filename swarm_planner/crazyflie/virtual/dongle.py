"""A stand-in for the Crazyradio alone, at the level of libusb. PyUSB and cflib run above it unchanged."""

import errno
import os
import random
import time
from array import array
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any
from unittest import mock

from usb.backend import IBackend
from usb.core import USBError

from swarm_planner.crazyflie.address import RadioAddress, parse_uri
from swarm_planner.crazyflie.virtual.transceiver import Transceiver

_CHANNEL, _ADDRESS, _DATA_RATE, _RETRIES = 1, 2, 3, 6  # vendor requests
_RATES = ("250K", "1M", "2M")
_RETRY_TIME = 0.0008  # s to send a packet again and wait for its acknowledgement
_BULK = 2


class Dongle:
    """Carries `rate` packets a second. `drones` gives the `udp://` uri behind each `radio://` one."""

    def __init__(self, drones: Mapping[str, str], rate: float = 400.0, seed: int = 0) -> None:
        self.drones = {uri: Transceiver(int(udp.rpartition(":")[2])) for uri, udp in drones.items()}
        self.refusal: int | None = None  # an error number with which it cannot be opened
        self.packets = 0  # sent so far, not counting the dongle's own retries
        self.plugging: int | None = 0  # counts the times that it was plugged in; None while it is out
        self._listening = {parse_uri(uri).identity: drone for uri, drone in self.drones.items()}
        self._tuning = RadioAddress("0", 2, "2M", 0xE7E7E7E7E7, 0)
        self._period, self._retries = 1 / rate, 3
        self._random = random.Random(seed)
        self._pluggings, self._free_at, self._answer = 0, 0.0, b"\0"

    def unplug(self) -> None:
        self.plugging = None

    def replug(self) -> None:
        self.plugging = self._pluggings = self._pluggings + 1

    def configure(self, request: int, value: int, payload: bytes) -> None:
        if request == _CHANNEL:
            self._tuning = self._tuning._replace(channel=value)
        elif request == _ADDRESS:
            self._tuning = self._tuning._replace(address=int.from_bytes(payload, "big"))
        elif request == _DATA_RATE:
            self._tuning = self._tuning._replace(rate=_RATES[value])
        elif request == _RETRIES:
            self._retries = value

    def write(self, packet: bytes) -> None:
        time.sleep(max(0.0, self._free_at - time.monotonic()))
        now, drone = time.monotonic(), self._listening.get(self._tuning.identity)
        self.packets += 1
        self._answer = b"\0"
        for retries in range(self._retries + 1):
            if drone is not None and self._random.random() >= drone.loss:
                reply = drone.exchange(packet, now)
                if self._random.random() >= drone.loss:
                    self._answer = bytes([retries << 4 | 1]) + reply
                    break
        self._free_at = now + self._period + retries * _RETRY_TIME

    def read(self) -> bytes:
        """A status byte, then the acknowledgement's payload."""
        return self._answer


@contextmanager
def plugged_in(*dongles: Dongle) -> Iterator[None]:
    """Within the block, these are the only USB devices that cflib finds."""
    with mock.patch("libusb_package.get_libusb1_backend", return_value=_Bus(dongles)):
        try:
            yield
        finally:
            for dongle in dongles:
                dongle.unplug()
                for drone in dongle.drones.values():
                    drone.close()


@dataclass
class _Device:
    dongle: Dongle
    plugging: int | None

    def reach(self) -> Dongle:
        if self.plugging is None or self.dongle.plugging != self.plugging:
            raise USBError("No such device (it may have been disconnected)", errno=errno.ENODEV)
        return self.dongle


class _Descriptor:
    """Every field that is not given is zero."""

    def __init__(self, **fields: int) -> None:
        vars(self).update(fields)

    def __getattr__(self, _name: str) -> int:
        return 0


class _Bus(IBackend):
    def __init__(self, dongles: tuple[Dongle, ...]) -> None:
        self._dongles = dongles

    def enumerate_devices(self) -> list[_Device]:
        # One that is out keeps its place, so that the others keep their numbers.
        return [_Device(each, each.plugging) for each in self._dongles]

    def get_device_descriptor(self, _device: _Device) -> _Descriptor:
        return _Descriptor(idVendor=0x1915, idProduct=0x7777, bcdDevice=0x9955, bNumConfigurations=1)

    def get_configuration_descriptor(self, *_: Any) -> _Descriptor:
        return _Descriptor(bConfigurationValue=1, bNumInterfaces=1)

    def get_interface_descriptor(
        self, _device: _Device, _index: int, alternate: int, _of: int
    ) -> _Descriptor:
        if alternate:
            raise IndexError(alternate)
        return _Descriptor(bNumEndpoints=2)

    def get_endpoint_descriptor(self, _device: _Device, index: int, *_: Any) -> _Descriptor:
        return _Descriptor(bEndpointAddress=(0x81, 0x01)[index], bmAttributes=_BULK)

    def open_device(self, device: _Device) -> _Device:
        if (refusal := device.reach().refusal) is not None:
            wording = {errno.EACCES: "Access denied (insufficient permissions)", errno.EBUSY: "Resource busy"}
            raise USBError(wording.get(refusal, os.strerror(refusal)), errno=refusal)
        return device

    def get_configuration(self, _device: _Device) -> int:
        return 1

    def ctrl_transfer(
        self,
        device: _Device,
        _kind: int,
        request: int,
        value: int,
        _index: int,
        payload: array,
        _timeout: int,
    ) -> int:
        device.reach().configure(request, value, payload.tobytes())
        return len(payload)

    def bulk_write(self, device: _Device, _endpoint: int, _of: int, packet: array, _timeout: int) -> int:
        device.reach().write(packet.tobytes())
        return len(packet)

    def bulk_read(self, device: _Device, _endpoint: int, _of: int, buffer: array, _timeout: int) -> int:
        answer = device.reach().read()
        buffer[: len(answer)] = array("B", answer)
        return len(answer)

    def _accept(self, *_: Any) -> None:
        """A stand-in has nothing to claim, reset or release."""

    close_device = set_configuration = claim_interface = release_interface = reset_device = _accept
