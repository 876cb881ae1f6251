"""`subnyq track`, over arrays."""

import ctypes
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._native import Option, Quantity, call, doubles, real_array, text_of, words_of
from ._results import Columns, Track, warn_if_lost


def track(
    sin: ArrayLike,
    cos: ArrayLike,
    rate: Quantity,
    *,
    pitch: Quantity | None = None,
    lines: int | None = None,
    order: int | Literal["auto"] = "auto",
    **options: Option,
) -> Track:
    """Tracks a pair that was sampled at `rate` hertz, exactly as `subnyq track` would.

    The channels may be in any unit and on any offset, and NaN marks a dropout. Results are in
    metres with the `pitch` of a signal period, in revolutions with `lines`, or else in periods.
    The command's other options are keywords, such as `start_speed=1.5` or `bandwidth="2kHz"`.

    Warns with `CountWarning` if the track ends lost.
    """
    # MATLAB's vectors come as matrices with one row or column.
    sines = np.atleast_1d(real_array("sin", sin).squeeze())
    cosines = np.atleast_1d(real_array("cos", cos).squeeze())
    if sines.ndim != 1 or sines.shape != cosines.shape:
        raise ValueError(
            f"sin and cos must be vectors of one length, not of shapes {sines.shape} and "
            f"{cosines.shape}"
        )
    if len(sines) < 2:
        raise ValueError(f"two or more samples are needed, not {len(sines)}")
    words = words_of({"pitch": pitch, "lines": lines, "order": order, **options})
    columns = Columns(len(sines))
    pair = doubles(sines), doubles(cosines)
    call("track", *pair, len(sines), text_of("rate", rate), words, ctypes.byref(columns))
    result = columns.as_track()
    warn_if_lost(result)
    return result
