"""`subnyq track`: centring, units, limits and streaming."""

import os
import subprocess

import numpy as np
import pytest
from conftest import SUBNYQ, read_rows, shared_data, subnyq
from saved_files import write_wav

PAPER = ["--calibrate", "off", "--order"]


def track(tmp_path, sin, cos, *args, status=0):
    done = subnyq("track", write_wav(tmp_path / "in.wav", sin, cos), *args, status=status)
    return read_rows(done.stdout)


def pair(positions, amplitude=0.3, centre=(0, 0), noise=0.0, seed=1):
    random = np.random.default_rng(seed)
    return [
        middle
        + amplitude * wave(2 * np.pi * (positions + 0.07))
        + random.normal(0, noise, len(positions))
        for middle, wave in zip(centre, [np.sin, np.cos], strict=True)
    ]


def move(distance, samples, before=0, after=0):
    shape = distance * (1 - np.cos(np.linspace(0, np.pi, samples))) / 2
    return np.concatenate([np.zeros(before), shape, np.full(after, distance)])


@pytest.mark.parametrize("order", [1, 2, 3, 4, "auto"])
def test_interferometer_stroke(order):
    path = shared_data("captures/interferometer_stroke.wav")
    rows = read_rows(subnyq("track", path, "--decimate", 200, "--order", order).stdout)
    assert len(rows.time) == 6500
    assert (abs(rows.position[-1] - 20556.85) < 0.25) == (order != 1)


RECORDS = {
    "long rest, brief move": (move(20.3, 150, 100_000, 50_000), {"noise": 0.003}),
    "a creep between rests": (move(1.2, 30_000, 30_000, 30_000), {"noise": 0.003}),
    "an arc only": (move(0.2, 3000, 500, 500), {"noise": 0.001}),
    "an arc, then turns": (np.append(move(0.05, 9000), 0.05 + move(300, 900)), {"noise": 0.002}),
    "small on a large offset": (move(50, 900, 4000), {"amplitude": 0.01, "noise": 1e-4}),
    "last-bit dither at rest": (move(9, 100, 50_000), {"amplitude": 0.01, "noise": 8e-6}),
    "fading to a fifth": (move(3000, 9000), {"amplitude": np.linspace(0.3, 0.06, 9000)}),
    "a quarter period each sample": (np.arange(500) / 4, {}),
    "ten samples": (np.arange(10) * 0.13, {}),
}


@pytest.mark.parametrize("record", RECORDS)
def test_centring(record, tmp_path):
    positions, signal = RECORDS[record]
    rows = track(tmp_path, *pair(positions, centre=(0.6, -0.45), **signal), *PAPER, 2)
    assert np.abs(rows.position - positions).max() < 0.015
    assert rows.trusted.all()


@pytest.mark.parametrize("damage", ["spikes", "dense spikes", "dropouts"])
def test_damage_does_not_move_the_centre(damage, tmp_path):
    positions = move(40, 4000, 4000)
    sin, cos = pair(positions, amplitude=0.05, centre=(0.4, 0.4), noise=3e-4)
    bad = {
        "spikes": np.arange(100, 8000, 997),
        "dense spikes": np.arange(100, 8000, 31),
        "dropouts": np.r_[1000:2500, 6000:6300],
    }[damage]
    random = np.random.default_rng(2)
    sin[bad], cos[bad] = random.uniform(-1, 1, (2, len(bad))) * (damage != "dropouts")
    error = np.delete(track(tmp_path, sin, cos, *PAPER, 1, status=None).position - positions, bad)
    assert np.abs((error + 0.5) % 1 - 0.5).max() < 0.01


def test_unequal_channels_keep_the_count(tmp_path):
    positions = move(30, 2000)
    sin, cos = pair(positions)
    rows = track(tmp_path, 0.5 + sin / 2, cos - 0.3, *PAPER, 2)
    assert rows.position[-1] == pytest.approx(30, abs=0.001)


def test_rest_stays_at_rest(tmp_path):
    rows = track(tmp_path, *pair(np.zeros(50_000), noise=0.003), *PAPER, 2)
    assert np.abs(rows.position).max() < 0.015


def with_hum(positions, lag):
    angles = 2 * np.pi * np.arange(len(positions)) / 200
    sin, cos = pair(positions, noise=3e-4)
    return sin + 0.006 * np.sin(angles), cos + 0.006 * np.sin(angles + lag)


@pytest.mark.parametrize("lag", [1, np.pi / 2])
@pytest.mark.parametrize("distance", [0.4, 3])
def test_hum_at_rest_is_not_the_circle(distance, lag, tmp_path):
    positions = move(distance, 400, 40_000, 10_000)
    rows = track(tmp_path, *with_hum(positions, lag), *PAPER, 2)
    assert np.abs(rows.position - positions).max() < 0.015


def test_hum_alone_is_rest_or_is_pointed_out(tmp_path):
    assert np.abs(track(tmp_path, *with_hum(np.zeros(4000), 1), *PAPER, 2).position).max() < 0.01
    wav = write_wav(tmp_path / "round.wav", *with_hum(np.zeros(4000), np.pi / 2))
    assert "hum on an axis at rest" in subnyq("track", wav).stderr


def test_a_unipolar_pair_gets_no_warning(tmp_path):
    wav = write_wav(tmp_path / "in.wav", *pair(move(9, 900), amplitude=0.1, centre=(0.5, 0.5)))
    assert "warning" not in subnyq("track", wav).stderr


@pytest.mark.parametrize("size", [0.015, 0.02, 0.03, 0.04])
def test_a_small_vibration_is_followed(size, tmp_path):
    positions = size * np.sin(np.arange(4000) / 30)
    rows = track(tmp_path, *pair(positions, noise=0.001), *PAPER, 2)
    assert np.abs(rows.position - positions).max() < 0.15 * size


def test_a_channel_at_its_rail_is_no_vibration(tmp_path):
    sin, _ = pair(move(30, 2000), amplitude=0.15, noise=0.001)
    _, rail = pair(np.zeros(2000), amplitude=0, centre=(0, 0.9), noise=0.001)
    assert not track(tmp_path, sin, rail, status=3).trusted.any()


@pytest.mark.parametrize("fault", ["dead channel", "same channel", "noise"])
def test_no_circle_is_lost(fault, tmp_path):
    sin, cos = pair(move(30, 2000), noise=0.002)
    noise = pair(np.zeros(2000), amplitude=0, noise=0.002)
    pairs = {"dead channel": (sin, noise[0] + 0.4), "same channel": (cos, cos), "noise": noise}
    assert not track(tmp_path, *pairs[fault], status=3).trusted.any()


def test_centre_can_be_given(tmp_path):
    positions = move(0.01, 500)
    signal = pair(positions, centre=(0.5, -0.25), noise=2e-4)
    rows = track(tmp_path, *signal, "--centre", "500mV,-0.25", *PAPER, 2)
    assert np.abs(rows.position - positions).max() < 0.001


@pytest.mark.parametrize(
    ("options", "unit", "size"),
    [
        ([], "periods", 1),
        (["--pitch", "20um"], "m", 20e-6),
        (["--lines", 2048], "rev", 1 / 2048),
        (["--reverse", "on"], "periods", -1),
    ],
)
def test_units(options, unit, size, tmp_path):
    positions = 0.01 * np.arange(900) ** 2
    rows = track(tmp_path, *pair(positions), "--rate", "16kHz", *PAPER, 2, *options)
    names = f"time_s position_{unit} velocity_{unit}_s acceleration_{unit}_s2 status"
    interval = 3 / 50_000
    assert rows.header == names.split()
    assert rows.time == pytest.approx(np.arange(300) * interval, abs=1e-12)
    assert rows.position / size == pytest.approx(positions[::3], abs=1e-4)
    assert rows.velocity[1:] / size * interval == pytest.approx(np.diff(positions[::3]), abs=1e-4)
    assert rows.acceleration[2:] / size * interval**2 == pytest.approx(0.18, abs=2e-4)


@pytest.mark.parametrize(
    ("limit", "lost_from"),
    [
        (["--max-speed", "5m/s", "--pitch", "20um"], 251),
        (["--max-speed", "5", "--pitch", "20um"], 251),
        (["--max-speed", "15000rpm", "--lines", 1000], 251),
        (["--max-speed", "1e6periods/s"], None),
        (["--max-acceleration", "100g", "--pitch", "20um"], 2),
        (["--max-acceleration", "1010m/s2", "--pitch", "20um"], None),
    ],
)
def test_limits(limit, lost_from, tmp_path):
    """The motion gains 0.02 period per sample each sample: 1000 m/s2 at 20 um."""
    signal = pair(0.01 * np.arange(600) ** 2)
    rows = track(tmp_path, *signal, *PAPER, 2, *limit, status=3 if lost_from else 0)
    kept = np.count_nonzero(~rows.flagged("lost"))
    assert lost_from <= kept <= lost_from + 50 if lost_from else kept == 600  # within 1 ms
    assert rows.flagged("lost")[kept:].all()


def test_a_loss_casts_doubt_back_to_the_first_margin(tmp_path):
    speeds = np.r_[np.zeros(100), np.full(100, 0.45), 0.45 + 0.02 * np.arange(300)]
    wav = write_wav(tmp_path / "in.wav", *pair(np.cumsum(speeds)))
    lost = subnyq("track", wav, *PAPER, 2, "--max-speed", "2e5periods/s", status=3).stderr
    assert "rows from the first margin at 0.002 s on may be wrong too" in lost
    kept = subnyq("track", wav, *PAPER, 2).stderr
    assert "may be wrong" not in kept
    assert "thinned" not in kept


@pytest.mark.slow
def test_memory_does_not_grow_with_the_file(tmp_path):
    """Twenty million pairs would take 80 MB even as they are in the file."""
    path = write_wav(tmp_path / "in.wav", *pair(np.arange(20_000_000) % 1000 / 1000))
    command = [
        "sh",
        "-c",
        'ulimit -d 16000; exec "$@"',
        "-",
        SUBNYQ,
        "track",
        path,
        "--out",
        os.devnull,
    ]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "final position  19999.99" in done.stderr
