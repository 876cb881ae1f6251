"""The default rate and --row-rate, on `sim` and `track`."""

import wave

import numpy as np
import pytest
from conftest import read_rows, subnyq

MOVE = ("--motion", "ramp:to=2e4,time=10.05ms")


@pytest.mark.parametrize(
    ("options", "rate"),
    [
        ((), "100 kHz"),
        (("--board", "ulx3s"), "100 kHz"),
        (("--abz", 16), "100 kHz"),
        (("--serial", "biss"), "100 kHz"),
        (("--witness", 1), "100 kHz"),
        (("--order", 8), "100 kHz"),
        (("--batch", 1), "10 kHz"),
        (("--batch", 1, "--abz", 16), "10 kHz"),
    ],
)
def test_without_a_rate_there_is_a_row_every_100_us(options, rate):
    done = subnyq("sim", *MOVE, *options)
    rows = read_rows(done.stdout)
    step = 2 if options[:1] in [("--abz",), ("--serial",)] else 1  # an output takes half of them
    assert np.abs(rows.time - np.arange(0, 101, step) * 1e-4).max() < 1e-9
    assert rows.trusted[20:].all()
    assert rows.position[-1] == pytest.approx(1e4 * 0.01**2 / 10.05e-3, abs=0.02)
    assert f"at {rate}" in done.stderr
    assert ("do not fit" in done.stderr) == (rate != "100 kHz")


def test_thinned_rows_keep_the_flags_of_the_samples_between():
    event = ("--event", "dropout:at=5.22ms,for=20us")
    rows = read_rows(subnyq("sim", *MOVE, *event, "--row-rate", "1kHz").stdout)
    assert rows.time.tolist() == pytest.approx([*np.arange(11) * 1e-3, 10.05e-3])
    assert np.flatnonzero(rows.flagged("no-signal")).tolist() == [6]


@pytest.mark.parametrize("row_rate", ["50kHz", "1MHz"])
def test_too_many_rows_are_refused_with_the_highest(row_rate):
    assert "highest is 10 kHz" in subnyq("sim", *MOVE, "--row-rate", row_rate, status=2).stderr


def test_all_rows_come_at_the_default_rate():
    rows = read_rows(subnyq("sim", *MOVE, "--row-rate", "all").stdout)
    assert np.abs(rows.time - np.arange(1006) * 1e-5).max() < 1e-9
    assert rows.trusted[120:].all()
    assert np.abs(rows.position - 1e4 * rows.time**2 / 10.05e-3)[120:].max() < 0.02
    assert rows.velocity[120:] == pytest.approx(np.diff(rows.position[119:]) * 1e5, abs=0.5)
    too_fast = subnyq("sim", *MOVE, "--rate", "125kHz", "--row-rate", "all", status=2).stderr
    assert "100 kHz at most" in too_fast


def test_all_rows_come_at_a_low_rate():
    rows = read_rows(subnyq("sim", *MOVE, "--rate", "8kHz", "--row-rate", "all").stdout)
    assert np.abs(rows.time - np.arange(81) / 8000).max() < 1e-9


def test_track_thins_its_rows_likewise(tmp_path):
    wav = tmp_path / "pair.wav"
    pairs = 20000 * np.exp(2j * np.pi * 0.013 * np.arange(1005))
    pairs[333] = 0
    with wave.open(str(wav), "wb") as file:
        file.setparams((2, 2, 100000, 0, "NONE", ""))
        file.writeframes(np.c_[pairs.imag, pairs.real].astype("<i2").tobytes())
    every = read_rows(subnyq("track", wav, "--row-rate", "all").stdout)
    thinned = read_rows(subnyq("track", wav, "--row-rate", "1kHz").stdout)
    kept = [*range(0, 1005, 100), 1004]
    assert len(every.time) == 1005
    assert thinned.time.tolist() == every.time[kept].tolist()
    assert thinned.position.tolist() == every.position[kept].tolist()
    assert "no-signal" in thinned.flags[4]
    for flags, before, last in zip(thinned.flags[1:], kept, kept[1:], strict=False):
        assert flags == set().union(*every.flags[before + 1 : last + 1])
    assert "highest is 100 kHz" in subnyq("track", wav, "--row-rate", "1MHz", status=2).stderr
