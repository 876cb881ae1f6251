"""Calls the C library, whose side of this is in sw/python/native. ctypes releases the GIL."""

import ctypes
import numbers
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import warn

Quantity = float | str
"""A number in SI or in the unit of the results, or text with a unit, such as "20um"."""

Option = Quantity | tuple[Quantity, Quantity] | None

library = ctypes.CDLL(str(Path(__file__).with_name("libbinding.abi3.so")))
USAGE = 2


class Call(ctypes.Structure):
    _fields_ = [
        ("status", ctypes.c_int),
        ("message", ctypes.c_char * 1024),
        ("told", ctypes.c_char * 4096),
        ("callers_locale", ctypes.c_void_p),
    ]


def version() -> str:
    library.binding_version.restype = ctypes.c_char_p
    return str(library.binding_version().decode())


def in_python_terms(message: bytes) -> str:
    """The option `--max-speed` is the keyword `max_speed` here."""
    text = message.decode(errors="replace")
    return re.sub(r"(?<![\w'/-])--([a-z][\w-]*)", lambda name: name[1].replace("-", "_"), text)


def call(name: str, *arguments: object, failure: type[Exception] = ValueError) -> None:
    """Arrays go as pointers, floats as doubles, and integers as size_t."""
    converted = [
        ctypes.c_void_p(argument.ctypes.data)
        if isinstance(argument, np.ndarray)
        else ctypes.c_double(argument)
        if isinstance(argument, float)
        else ctypes.c_size_t(argument)
        if isinstance(argument, int)
        else argument
        for argument in arguments
    ]
    function = getattr(library, "binding_" + name)
    function.restype = ctypes.c_bool
    state = Call()
    is_done = function(ctypes.byref(state), *converted)
    for line in in_python_terms(state.told).splitlines():
        warn(line)
    if not is_done:
        raise (ValueError if state.status == USAGE else failure)(in_python_terms(state.message))


def text_of(name: str, value: object) -> bytes:
    """A value as it would stand on the command line."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, bool | np.bool_):
        return b"on" if value else b"off"
    if isinstance(value, numbers.Real):
        return str(int(value) if isinstance(value, numbers.Integral) else float(value)).encode()
    if isinstance(value, tuple | list) and len(value) == 2:
        return b",".join(text_of(name, part) for part in value)
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a number or a string, not {type(value).__name__}")
    if "\0" in name + value:
        raise ValueError(f"{name} holds a null character")
    return os.fsencode(value)


def words_of(options: Mapping[str, object]) -> ctypes.Array[ctypes.c_char_p]:
    """Names and texts in turn, and then NULL. `from_` stands for `from`, and None for nothing."""
    words = []
    for name, value in options.items():
        if value is not None:
            words += [os.fsencode(name.rstrip("_").replace("_", "-")), text_of(name, value)]
    return (ctypes.c_char_p * (len(words) + 1))(*words)


def real_array(name: str, values: ArrayLike) -> NDArray[Any]:
    """In its own type, unless it is masked: then what is masked becomes NaN."""
    array = np.asanyarray(values)
    if array.dtype.kind == "O":
        array = array.astype(np.float64)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {array.dtype}")
    if np.ma.is_masked(array):
        return np.where(np.ma.getmaskarray(array), np.nan, np.ma.getdata(array))
    return np.asarray(array)


def doubles(array: NDArray[Any]) -> NDArray[np.float64]:
    """As C can read them. They are copied only if they must be."""
    return np.require(array, np.float64, ["C_CONTIGUOUS", "ALIGNED"])
