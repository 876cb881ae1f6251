"""Rows of results, as arrays."""

import ctypes
import enum
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._errors import CountWarning, warn


class Flag(enum.IntFlag):
    """The words of the command's `status` column. A row with UNSURE or LOST is not trusted."""

    UNSURE = 1 << 0
    LOST = 1 << 1
    MARGIN = 1 << 2
    REPAIRED = 1 << 3
    BRIDGED = 1 << 4
    LIMIT = 1 << 5
    NO_SIGNAL = 1 << 6
    CLIPPED = 1 << 7
    WEAK = 1 << 8
    STUCK = 1 << 9
    CALIBRATION = 1 << 10
    MARK = 1 << 11
    GAP = 1 << 12
    RESTARTED = 1 << 13
    OVERSPEED = 1 << 14
    OFF_CENTRE = 1 << 15
    PRESET = 1 << 16


@dataclass(frozen=True, eq=False)
class Track:
    """The columns of the command's results. Time is in seconds, and travel in `unit`."""

    time: NDArray[np.float64]
    position: NDArray[np.float64]
    velocity: NDArray[np.float64]
    acceleration: NDArray[np.float64]
    flags: NDArray[np.uint32]
    trusted: NDArray[np.bool_]
    unit: str
    """With a pitch "m", with lines "rev", or else "periods"."""
    speed_basis: str
    """What fixed the speed at the start: "given", a "rest", or the "board". Otherwise it is
    "assumed" to be below the Nyquist speed, or "unclear"."""

    def __len__(self) -> int:
        return len(self.time)


TYPES = {
    **dict.fromkeys(["time", "position", "velocity", "acceleration"], "f8"),
    "flags": "u4",
    "trusted": "?",
}


class Columns(ctypes.Structure):
    """Room for C to put rows in."""

    _fields_ = [
        *((name, ctypes.c_void_p) for name in TYPES),
        ("capacity", ctypes.c_size_t),
        ("count", ctypes.c_size_t),
        ("unit", ctypes.c_char_p),
        ("speed_basis", ctypes.c_char_p),
    ]

    def __init__(self, capacity: int) -> None:
        self.arrays = {name: np.empty(capacity, kind) for name, kind in TYPES.items()}
        self.arrays["flags"] = np.zeros(capacity, TYPES["flags"])
        addresses = (array.ctypes.data for array in self.arrays.values())
        super().__init__(*addresses, capacity, 0, b"periods", b"board")

    def as_track(self) -> Track:
        for array in self.arrays.values():
            array.resize(self.count, refcheck=False)
        return Track(**self.arrays, unit=self.unit.decode(), speed_basis=self.speed_basis.decode())


def warn_if_lost(track: Track) -> None:
    """Where the command would end with exit status 3, or has nothing to vouch for."""
    if len(track) and track.flags[-1] & Flag.LOST.value:
        since = track.time[np.argmax(track.flags & Flag.LOST.value != 0)]
        warn(f"the track is lost from {since:.9g} s: use only the `trusted` rows", CountWarning)
    elif len(track) and not track.trusted.any():
        warn("no row of the track can be trusted: its `flags` say why", CountWarning)
