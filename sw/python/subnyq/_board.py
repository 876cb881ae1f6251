"""A board on a serial port, or a simulated one."""

import ctypes
import math
import os
import threading
import time
import weakref
from dataclasses import dataclass

from ._errors import BoardError, CountWarning, warn
from ._native import Option, Quantity, call, library, text_of, words_of
from ._results import Columns, Flag, Track, warn_if_lost


@dataclass(frozen=True)
class Reading:
    """The board's position at its latest sample."""

    position: float
    flags: Flag
    trusted: bool
    unit: str


class Board:
    """Holds a board's port, for this object alone, until `close` or the end of a `with` block.

    `port` is a device such as "/dev/ttyUSB1", or what `subnyq sim --serve` printed. The default is
    $SUBNYQ_PORT. Threads may share a board: their calls take turns.
    """

    def __init__(self, port: str | os.PathLike[str] | None = None) -> None:
        self._lock = threading.RLock()
        self._handle = ctypes.c_void_p()
        self._close = weakref.finalize(self, library.binding_board_close, self._handle)
        self._close.atexit = False  # a daemon thread may still be using it
        words = words_of({"port": None if port is None else os.fsdecode(port)})
        call("board_open", words, ctypes.byref(self._handle), failure=BoardError)

    def close(self) -> None:
        with self._lock:
            self._close()

    def __enter__(self) -> "Board":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> str:
        raise TypeError("a Board cannot be copied or pickled")

    def _call(self, name: str, *arguments: object) -> None:
        with self._lock:
            if not self._close.alive:
                raise ValueError("the board is closed")
            call("board_" + name, self._handle, *arguments, failure=BoardError)

    def _poll(self, name: str) -> bool:
        """Waits a short while, so that Ctrl-C gets its turn. Returns whether the work is done."""
        is_done = ctypes.c_bool()
        self._call(name, ctypes.byref(is_done))
        return is_done.value

    @property
    def settings(self) -> dict[str, str]:
        """A copy of every setting, as `set` takes it: `{"pitch": "20um", ...}`."""
        text = ctypes.create_string_buffer(16384)
        self._call("settings", text, len(text))
        pairs = (line.split("=", 1) for line in text.value.decode().splitlines())
        return {name.replace("-", "_"): value for name, value in pairs}

    @property
    def rate(self) -> float:
        """The main sample rate in effect, in hertz."""
        hertz = ctypes.c_double()
        self._call("rate", ctypes.byref(hertz))
        return hertz.value

    def set(self, **settings: Option) -> None:
        """Applies all of the settings or none, until power-down: `set(rate=50e3, pitch="20um")`."""
        self._call("set", words_of(settings))

    def save(self) -> None:
        """Keeps the settings and the calibration in the board's flash."""
        self._call("save")

    def read(self) -> Reading:
        """The present position. Look at `trusted` before using it."""
        columns = Columns(1)
        self._call("read", ctypes.byref(columns))
        row = columns.as_track()
        return Reading(
            float(row.position[0]), Flag(int(row.flags[0])), row.trusted.item(), row.unit
        )

    def zero(self, position: Quantity = 0) -> None:
        """Declares the present position, and clears LOST."""
        self._call("zero", text_of("position", position))

    def home(self, position: Quantity = 0, *, timeout: float | None = None) -> None:
        """Waits until the axis passes a reference mark, which then has `position`, and clears LOST.

        The board moves nothing. After `timeout` seconds, homing is cancelled with a TimeoutError.
        """
        if timeout is not None and not timeout >= 0:
            raise ValueError(f"timeout must be 0 or more, not {timeout}")
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        with self._lock:
            self._call("home_begin", text_of("position", position))
            try:
                while not (is_done := self._poll("home_poll")) and time.monotonic() < deadline:
                    pass
            except KeyboardInterrupt:
                self._poll("home_cancel")
                raise
            if not is_done and not self._poll("home_cancel"):
                raise TimeoutError(f"no reference mark came within {timeout} s")
            if self.read().flags & Flag.LOST:
                warn("the axis was homed, but the track is lost again", CountWarning)

    def record(
        self,
        duration: Quantity | None = None,
        *,
        absolute: bool = False,
        bandwidth: Quantity | None = None,
    ) -> Track:
        """Records for `duration` seconds on the board's clock, or else until Ctrl-C.

        Time starts at 0 on the first row, and so does the position unless it is `absolute` or the
        board's `origin` is "phase". `bandwidth` smooths the rows, in hertz.

        Warns with `CountWarning` if the track ends lost.
        """
        words = words_of({"duration": duration, "bandwidth": bandwidth})
        failure = None
        with self._lock:
            try:
                self._call("record_begin", words, int(bool(absolute)))
                while not self._poll("record_poll"):
                    pass
            except KeyboardInterrupt:
                if duration is not None:
                    raise
            except BoardError as error:
                failure = error
            finally:
                result = self._end_recording()
        if failure:
            failure.track = result
            raise failure
        warn_if_lost(result)
        return result

    def _end_recording(self) -> Track:
        rows = ctypes.c_size_t()
        self._call("record_stop", ctypes.byref(rows))
        columns = Columns(rows.value)
        self._call("record_take", ctypes.byref(columns))
        return columns.as_track()
