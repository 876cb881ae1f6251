"""The capture of saved_files.py in binary containers.

Each of SHAPES has its own rate, and each of RATELESS needs one. Run as a script, this writes short
ones into a folder, as seeds for fuzzing.
"""

import gzip
import io
import struct
import sys
import zlib
from pathlib import Path

import h5py
import numpy as np
from saved_files import COS, PLAIN, RATE, SAMPLES, SIN, save

TIME = np.arange(SAMPLES) / RATE
PAIR = np.column_stack([SIN, COS])
CODES = np.round(PAIR * 60000).astype(np.int16)

OBJECT = object()

# By NumPy type: the numbers of the class and of the stored type in version 5, and in version 4.
MAT_TYPES = {"f8": (6, 9, 0), "f4": (7, 7, 1), "i2": (10, 3, 3), "u1": (9, 2, 5), "i4": (12, 5, 2)}


def npy(array, **options):
    file = io.BytesIO()
    np.lib.format.write_array(file, np.asanyarray(array), **options)
    return file.getvalue()


def as_matrix(value):
    array = np.asarray(float(value) if isinstance(value, int) else value)
    return array.reshape(-1, 1) if array.ndim < 2 else array


def parts_of(array, order):
    parts = [array.real, array.imag] if np.iscomplexobj(array) else [array]
    return [part.astype(part.dtype.newbyteorder(order)).tobytes("F") for part in parts]


def mat4(order="<", **variables):
    content = b""
    for name, value in variables.items():
        array = as_matrix(value)
        kind = 1000 * (order == ">") + 10 * MAT_TYPES[array.real.dtype.str[1:]][2]
        sizes = (*array.shape, np.iscomplexobj(array), len(name) + 1)
        content += struct.pack(order + "5i", kind, *sizes) + name.encode() + b"\0"
        content += b"".join(parts_of(array, order))
    return content


def mat5_variable(name, value, order):
    """A dict is a struct, a tuple of dicts an array of them, and a list a cell array."""

    def element(kind, data):
        return struct.pack(order + "2I", kind, len(data)) + data + bytes(-len(data) % 8)

    if value is OBJECT:
        names = b"".join(element(1, text) for text in [name.encode(), b"MCOS", b"timeseries"])
        handle = mat5_variable("", np.arange(6, dtype=np.int32), order)
        return element(14, element(6, struct.pack(order + "2I", 17, 0)) + names + handle)
    value = (value,) if isinstance(value, dict) else value
    if isinstance(value, tuple):
        flags, shape = 2, (1, len(value))
        body = struct.pack(order + "2I", 4 << 16 | 5, 32)
        body += element(1, b"".join(field.encode().ljust(32, b"\0") for field in value[0]))
        body += b"".join(mat5_variable("", item, order) for each in value for item in each.values())
    elif isinstance(value, list):
        flags, shape = 1, (1, len(value))
        body = b"".join(mat5_variable("", item, order) for item in value)
    elif isinstance(value, str):
        flags, shape, body = 4, (1, len(value)), element(16, value.encode())
    else:
        array = as_matrix(value)
        flags, stored, _ = MAT_TYPES[array.real.dtype.str[1:]]
        flags, shape = flags | 0x800 * np.iscomplexobj(array), array.shape
        body = b"".join(element(stored, part) for part in parts_of(array, order))
    head = element(6, struct.pack(order + "2I", flags, 0))
    head += element(5, struct.pack(f"{order}{len(shape)}i", *shape)) + element(1, name.encode())
    return element(14, head + body)


def mat5(order="<", compress=False, **variables):
    content = b"MATLAB 5.0 MAT-file".ljust(124) + struct.pack(order + "2H", 0x100, 0x4D49)
    for name, value in variables.items():
        variable = mat5_variable(name, value, order)
        if compress:
            packed = zlib.compress(variable)
            variable = struct.pack(order + "2I", 15, len(packed)) + packed
        content += variable
    return content


def mat73(terminated=True, **variables):
    def add(group, name, value):
        if isinstance(value, dict):
            node, kind = group.create_group(name), "struct"
            names = np.empty(len(value), object)
            names[:] = [np.array(list(field), "S1") for field in value]
            node.attrs.create("MATLAB_fields", names, dtype=h5py.vlen_dtype(np.dtype("S1")))
            for field in value.items():
                add(node, *field)
        else:
            node = group.create_dataset(name, data=as_matrix(value).T, compression="gzip")
            kind = {"float64": "double", "float32": "single"}.get(node.dtype.name, node.dtype.name)
        node.attrs["MATLAB_class"] = np.array(kind, f"S{len(kind) + terminated}")

    file = io.BytesIO()
    with h5py.File(file, "w", userblock_size=512) as root:
        for variable in variables.items():
            add(root, *variable)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + file.getvalue()[128:]


def records(**fields):
    return np.rec.fromarrays(list(fields.values()), names=list(fields))


SHAPES = {
    "gzip": gzip.compress(PLAIN.encode()),
    "gzip in two parts": gzip.compress(PLAIN[:99].encode()) + gzip.compress(PLAIN[99:].encode()),
    "gzip, padded": gzip.compress(PLAIN.encode()) + bytes(9),
    "npy with times": npy(np.column_stack([TIME, PAIR])),
    "npy with times, by rows": npy(np.vstack([TIME - 1e-3, SIN, COS])),
    "npy with times in single precision": npy(np.float32([TIME, SIN, COS]).T),
    "npy in gzip": gzip.compress(npy(np.column_stack([TIME, PAIR]))),
    "npy records": npy(
        records(note=["ab"] * SAMPLES, cos=COS, t_us=np.arange(SAMPLES) * 20, sin=np.float32(SIN))
    ),
    "mat 4": mat4(Tstart=-1e-3, Tinterval=np.float32(2e-5), A=np.float32(SIN), B=np.float32(COS)),
    "mat 4, big-endian": mat4(">", t=TIME, z=COS + 1j * SIN),
    "mat 5": mat5(cos=COS, fs=RATE, note="text", range=np.array([-1.0, 1]), sin=SIN),
    "mat 5, big-endian": mat5(">", Ts=2e-5, codes=CODES),
    "mat 5 in gzip": gzip.compress(mat5(a=SIN, b=COS, time=TIME)),
    "mat 7": mat5(compress=True, a=SIN[None], b=COS[None], time_ms=TIME[None] * 1e3),
    "mat with a matrix": mat5(data=np.vstack([TIME, SIN, COS])),
    "mat with a complex vector": mat5(compress=True, iq=COS + 1j * SIN, sample_rate_khz=50),
    "mat with a shorter vector": mat5(taps=np.hanning(31), a=SIN, b=COS, Fs=RATE),
    "mat with an index": mat5(n=np.arange(SAMPLES, dtype=np.int32), a=SIN, b=COS, dt=2e-5),
    "mat with a struct": mat5(compress=True, run={"t": TIME, "cos": COS, "sin": SIN}),
    "mat with a struct for each channel": mat5(
        Channel_1={"XInc": 2e-5, "Data": CODES[:, 0]}, Channel_2={"XInc": 2e-5, "Data": CODES[:, 1]}
    ),
    "mat with times for each channel": mat5(a={"x": TIME, "y": SIN}, b={"x": TIME, "y": COS}),
    "mat with an array of structs": mat5(
        out={"time": TIME, "signals": ({"values": SIN[None, None]}, {"values": COS[None, None]})}
    ),
    "mat with objects": mat5(
        o=OBJECT, s={"a": SIN, "o": OBJECT, "b": COS}, fs=RATE, **{"": np.ones(999, np.uint8)}
    ),
    "mat with cells": mat5(traces=[SIN, COS], info={"SampleRate": RATE}),
    "mat with many vectors": mat5(
        **{f"v{i}": np.hanning(16) for i in range(300)}, a=SIN, b=COS, fs=RATE
    ),
    "mat 7.3": mat73(fs=RATE, pair=PAIR),
    "mat 7.3 as Python writes it": mat73(terminated=False, a=SIN, b=np.float32(COS), fs=RATE),
    "mat 7.3 with a struct": mat73(run={"cos": COS[None], "sin": SIN[None], "t": TIME[None]}),
}

RATELESS = {
    "npy": npy(PAIR),
    "npy by rows": npy(np.ascontiguousarray(PAIR.T)),
    "npy in Fortran order": npy(np.asfortranarray(PAIR)),
    "npy by rows in Fortran order": npy(PAIR.T),
    "npy of codes, big-endian": npy(CODES.astype(">i2")),
    "npy of unsigned codes": npy((CODES.astype(int) + 32768).astype(np.uint16)),
    "npy of long integers": npy(CODES.astype(np.int64)),
    "npy in half precision": npy(PAIR.astype(np.float16)),
    "npy, complex": npy((COS + 1j * SIN).astype(np.complex64)),
    "npy with a side of 1": npy(PAIR[None]),
    "npy of version 3": npy(PAIR, version=(3, 0)),
    "mat": mat5(a=SIN, b=COS),
}

if __name__ == "__main__":
    for number, shape in enumerate([*SHAPES.values(), *RATELESS.values()]):
        if len(shape) < 20000:
            save(Path(sys.argv[1]) / f"array{number}", shape)
    stamps = np.arange(40) + 0.4 * np.sin(np.arange(40) ** 2)
    save(Path(sys.argv[1]) / "log", npy(records(t_ms=stamps, position_mm=SIN[:40])))
    lines = (f"{stamp:.2f},{number**2}\n" for number, stamp in enumerate(stamps))
    save(Path(sys.argv[1]) / "text log", "t_ms,position_um\n" + "".join(lines))
