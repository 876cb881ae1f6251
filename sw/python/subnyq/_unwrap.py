"""`numpy.unwrap`, above the Nyquist speed."""

import math
import numbers
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import CountWarning, warn
from ._native import call, doubles, real_array

AUTO = 0


def unwrap(
    p: ArrayLike,
    axis: int = -1,
    *,
    period: float = 2 * math.pi,
    order: int | Literal["auto"] = "auto",
) -> NDArray[Any]:
    """Adds whole periods to the phases `p` along `axis`, so that they make a smooth motion.

    Steps may be far above half a period. With an `order` from 1 to 8, that difference of the motion
    must stay within half a period, and the motion is taken to start from rest; order 1 is
    `numpy.unwrap`. With "auto", the whole of each lane decides: it must start below the Nyquist
    speed, unless it rests somewhere.

    NaN marks a dropout, and stays NaN. The first phase stays as it is. The result is float64, or
    longdouble for such phases, or int64 for whole phases with a whole period.

    Warns with `CountWarning` if the count is in doubt.
    """
    phases = real_array("p", p)
    if phases.ndim == 0:
        raise ValueError("p must have at least one dimension")
    if not isinstance(axis, int | np.integer):
        raise TypeError(f"axis must be an integer, not {axis!r}; there is no `discont`")
    phases = np.moveaxis(phases, axis, -1)
    period = period[()] if isinstance(period, np.ndarray) else period
    if not isinstance(period, numbers.Real):
        raise TypeError(f"period must be a real number, not {type(period).__name__}")
    if not 1e-300 < float(period) < 1e290:
        raise ValueError(f"period must be positive and finite, not {period}")
    number = order_number(order)

    if phases.dtype.kind in "iu" and isinstance(period, numbers.Integral):
        whole = phases.astype(np.int64)
        # Doubles must hold them exactly, so the whole periods of the first are left out.
        small = whole - whole[..., :1] // period * period
        result = whole + turns_of(small, period, number).astype(np.int64) * int(period)
    elif phases.dtype.itemsize > 8:
        result = phases + turns_of(phases, period, number).astype(phases.dtype) * period
    else:
        result = unwrap_doubles(doubles(phases), period, number)

    result = np.moveaxis(result, -1, axis)
    if isinstance(p, np.ma.MaskedArray):
        return np.ma.array(result, mask=np.ma.getmaskarray(p).copy())
    return result


def order_number(order: object) -> int:
    if isinstance(order, str) and order == "auto":
        return AUTO
    if isinstance(order, int | np.integer) and not isinstance(order, bool) and 1 <= order <= 8:
        return int(order)
    raise ValueError(f"order must be 1 to 8, or 'auto', not {order!r}")


def turns_of(phases: NDArray[Any], period: float, order: int) -> NDArray[np.float64]:
    rounded = doubles(phases)
    return np.rint((unwrap_doubles(rounded, period, order) - rounded) / float(period))


def unwrap_doubles(phases: NDArray[np.float64], period: float, order: int) -> NDArray[np.float64]:
    result = np.empty(phases.shape)
    doubts = np.empty(phases.shape[:-1], np.intp)
    call("unwrap", phases, result, doubts, doubts.size, phases.shape[-1], float(period), order)
    lanes = np.argwhere(doubts >= 0)
    if len(lanes):
        first = tuple(lanes[0].tolist())
        where = f" of lane {first} ({len(lanes)} of {doubts.size} lanes)" if doubts.ndim else ""
        cause = (
            "a spike, a long dropout or rough motion allows more than one reading"
            if order == AUTO
            else f"a difference of order {order} came near half a period, or a dropout was too long"
        )
        warn(f"the count is in doubt from sample {doubts[first]}{where}: {cause}", CountWarning)
    return result
