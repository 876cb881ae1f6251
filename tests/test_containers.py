"""Binary containers give the clean result, or a message that names the cause and the way in."""

import bz2
import gzip
import io
import lzma
import pickle
import subprocess
import tarfile

import numpy as np
import pytest
import saved_arrays as saved
from conftest import SUBNYQ, subnyq
from saved_arrays import CODES, PAIR, TIME, mat4, mat5, mat73, npy
from saved_files import BODY, COS, PLAIN, RATE, SIN, save
from test_reader import assert_tracks, info

AT_RATE = ("--file-rate", RATE)


@pytest.mark.parametrize("shape", saved.SHAPES)
def test_shape(shape, tmp_path):
    assert_tracks(save(tmp_path / "in", saved.SHAPES[shape]))


@pytest.mark.parametrize("shape", saved.RATELESS)
def test_shape_without_a_rate(shape, tmp_path):
    path = save(tmp_path / "in", saved.RATELESS[shape])
    assert "--file-rate" in subnyq("track", path, status=1).stderr
    assert_tracks(path, *AT_RATE)


@pytest.mark.parametrize(
    "stored",
    [lambda t: np.round(t, 5), lambda t: np.float32(t + 300), lambda t: t + 1.7e9],
    ids=["rounded", "single", "epoch"],
)
def test_coarse_times_are_even(stored, tmp_path):
    index = np.arange(20000)
    content = mat5(t=stored(index / 44100), a=np.sin(index), b=np.cos(index))
    assert info(save(tmp_path / "a", content))["rate_hz"] == pytest.approx(44100, rel=3e-3)


def test_one_file_for_each_channel(tmp_path):
    sin, cos = save(tmp_path / "sin.npy", npy(SIN)), save(tmp_path / "cos.npy", npy(COS))
    assert_tracks(cos, sin, "--rate", RATE)
    for wrap in [lambda data: mat5(x=data, fs=RATE), lambda data: mat5(ch={"t": TIME, "v": data})]:
        assert_tracks(save(tmp_path / "a", wrap(SIN)), save(tmp_path / "b", wrap(COS)))
    raw = [save(tmp_path / name, data.tobytes()) for name, data in [("a", SIN), ("b", COS)]]
    assert_tracks(*raw, "--file-format", "float64", *AT_RATE)


@pytest.mark.parametrize(
    ("write", "options"),
    [(lambda data: mat5(x=data), ()), (np.ndarray.tobytes, ("--file-format", "float64"))],
)
def test_files_named_cos_and_sin_are_taken_by_name(write, options, tmp_path):
    cos, sin = save(tmp_path / "run_cos.bin", write(COS)), save(tmp_path / "run_sin", write(SIN))
    assert_tracks(cos, sin, *options, *AT_RATE)


def test_channels_in_structs_are_chosen_by_either_end_of_their_names(tmp_path):
    first = {"t": TIME[:50] * 2, "i": COS[:50], "q": SIN[:50]}
    path = save(tmp_path / "a", mat5(one=first, B={"Data": COS}, A={"Data": SIN}, time=TIME))
    assert info(path)["channels"] == ["B.Data", "A.Data", "one.i", "one.q"]
    assert_tracks(path, "--channels", "A,B")
    assert info(path, "--channels", "q,one.i")["rate_hz"] == RATE / 2
    assert "'one.q' has 50" in subnyq("info", path, "--channels", "A,q", status=1).stderr


@pytest.mark.parametrize("write", [mat4, lambda **all: mat5(compress=True, **all), mat73])
def test_every_value_of_a_long_matrix_is_in_its_place(write, tmp_path):
    """The times must be even through all chunks."""
    ramp = np.arange(300_001, dtype=np.int32)
    for data in (
        np.array([ramp, ramp % 7, -(ramp // 3)]),
        np.array([ramp, ramp % 7, -(ramp // 3)]).T,
    ):
        read = info(save(tmp_path / "a", write(data=data, fs=RATE)))
        assert (read["samples"], read["rate_hz"]) == (len(ramp), RATE)
        assert [(one["lowest"], one["highest"]) for one in read["chosen"]] == [(0, 6), (-100000, 0)]


@pytest.mark.parametrize(
    ("stated", "content"),
    [
        ("int16", CODES.astype("<i2").tobytes()),
        ("s16be", CODES.astype(">i2").tobytes()),
        ("uint16", (CODES.astype(int) + 32768).astype("<u2").tobytes()),
        ("f32le", PAIR.astype("<f4").tobytes()),
        ("int24", (CODES.astype("<i4") << 16).view("u1").reshape(-1, 4)[:, 1:].tobytes()),
        ("float64be,skip=5,channels=3", b"RIFF!" + np.c_[PAIR, TIME].astype(">f8").tobytes()),
        ("int16", gzip.compress(CODES.tobytes())),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_raw_samples(stated, content, tmp_path):
    assert_tracks(save(tmp_path / "a", content), "--file-format", stated, *AT_RATE)


def test_raw_samples_in_doubt(tmp_path):
    path = save(tmp_path / "a", CODES.tobytes()[:-1])
    assert "--file-format" in subnyq("info", path, status=1).stderr
    assert "3 bytes into a" in subnyq("info", path, "--file-format", "int16", *AT_RATE).stderr
    for stated in ["int12", "f8", "int16xe", "", "int16,channels=0", "int16,rate=5", "int2064"]:
        assert "--file-format: " in subnyq("info", path, "--file-format", stated, status=2).stderr
    done = subnyq("info", save(path, npy(CODES)), "--file-format", "int16", status=2)
    assert "its own format" in done.stderr


def through_pipe(content):
    return subprocess.run([SUBNYQ, "info", "-"], input=content, capture_output=True, check=False)


def test_pipes():
    for shape in ["gzip", "npy in gzip", "mat 4", "mat 7"]:
        assert b"samples     120" in through_pipe(saved.SHAPES[shape]).stdout
    assert b"give the file itself" in through_pipe(saved.SHAPES["mat 7.3"]).stderr


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


def tar(file):
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))


def changed(array, index, value):
    array = array.copy()
    array[index] = value
    return array


def flipped(content, index):
    return content[:index] + bytes([content[index] ^ 4]) + content[index + 1 :]


FAULTS = {
    "npz": (written(lambda file: np.savez(file, sin=SIN, cos=COS)), ".npz archive: unzip"),
    "tar": (written(tar), "tar archive"),
    "xz": (lzma.compress(PLAIN.encode()), "xz -dc"),
    "bzip2": (bz2.compress(PLAIN.encode()), "bzip2 -dc"),
    "hdf5": (saved.SHAPES["mat 7.3"][512:], "HDF5 file: read it with h5py"),
    "pickle": (pickle.dumps(PAIR), "pickle"),
    "tdms": (b"TDSm\x0e\0\0\0" + BODY.encode(), "TDMS"),
    "gzip, damaged": (flipped(saved.SHAPES["gzip"], 400), "damaged"),
    "gzip and more": (saved.SHAPES["gzip"] + b"0.1,2,3\n", "something else follows"),
    "npy of objects": (npy(np.array([SIN, COS[1:]], object)), "pickled"),
    "npy of text": (npy(["a", "b"]), "no integers"),
    "npy of three dimensions": (npy(np.ones((2, 3, 99))), "more than two dimensions"),
    "npy picture": (npy(np.ones((300, 300), np.uint8)), "256 channels"),
    "npy, empty": (npy(np.ones((0, 2))), "no samples"),
    "npy with one channel": (npy(np.c_[TIME, SIN]), "one channel only"),
    "npy with NaN": (npy(changed(PAIR, (49, 1), np.nan)), "sample 50 of column 2"),
    "npy with a gap": (npy(np.delete(np.c_[TIME, PAIR], 49, 0)), "sample 50: a gap"),
    "npy with an index": (npy(np.c_[np.arange(120), PAIR]), "ambiguous"),
    "mat, damaged": (flipped(saved.SHAPES["mat 7"], 400), "damaged"),
    "mat without vectors": (mat5(fs=RATE, note="text"), "no vector of numbers"),
    "mat with two rates": (mat5(a=SIN, b=COS, fs=RATE, dt=1e-3), "'fs' gives 50000 Hz, and 'dt'"),
    "mat with another rate": (mat5(a=SIN, b=COS, t=TIME, fs=400), "ambiguous"),
    "mat with times in ticks": (mat5(a=SIN, b=COS, t=TIME * 1e6), "no known unit"),
    "mat going back": (mat5(time=changed(TIME, 49, 0), a=SIN, b=COS), "sample 50: the time goes"),
    "mat with unequal channels": (mat5(a=SIN, b=COS[1:], fs=RATE), "'b' has 119"),
    "mat with unequal times": (
        mat5(a={"t": TIME, "y": SIN}, b={"t": TIME + 1, "y": COS}),
        "not sampled together",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_is_named(fault, tmp_path):
    content, message = FAULTS[fault]
    done = subnyq("track", save(tmp_path / "in", content), status=1)
    assert message in done.stderr and done.stdout == ""


@pytest.mark.parametrize("shape", ["gzip", "npy with times", "mat 4", "mat 5", "mat 7", "mat 7.3"])
def test_a_file_that_is_cut_short_is_refused(shape, tmp_path):
    whole = saved.SHAPES[shape]
    for length in [len(whole) - 1, len(whole) // 2]:
        assert "cut short" in subnyq("info", save(tmp_path / "a", whole[:length]), status=1).stderr


def test_text_may_start_like_a_container(tmp_path):
    assert_tracks(save(tmp_path / "a", "PAR1,PAR2,PAR3\n" + BODY))
