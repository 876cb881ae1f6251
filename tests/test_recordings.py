"""`subnyq track` with the whole file in view: its start, its parts, and a board's notes."""

import re
import shlex
import struct

import numpy as np
import pytest
from conftest import ROOT, read_rows, shared_data, subnyq
from saved_files import RATE, write_wav

SAMPLES = np.arange(2000)
FAST = 7.31 * SAMPLES + 2e-4 * SAMPLES**2
STOPPING = np.cumsum(np.clip(6.3 - 0.005 * SAMPLES, 0, None))


def pair(positions, centre=0.0):
    noise = np.random.default_rng(1).normal(0, 3e-4, (2, len(positions)))
    angle = 2 * np.pi * (positions + 0.7)
    return centre + 0.3 * np.array([np.sin(angle), np.cos(angle)]) + noise


def with_comment(path, comment):
    text = comment.encode() + b"\0" * (2 - len(comment) % 2)
    chunk = b"INFOICMT" + struct.pack("<I", len(text)) + text
    body = path.read_bytes()[8:] + b"LIST" + struct.pack("<I", len(chunk)) + chunk
    path.write_bytes(b"RIFF" + struct.pack("<I", len(body)) + body)
    return path


def assert_follows(done, positions):
    rows = read_rows(done.stdout)
    assert rows.trusted.all()
    assert np.abs(rows.position - (positions - positions[0])).max() < 0.005


@pytest.mark.parametrize("order", ["auto", 2, 4])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_stated_speed(order, sign, tmp_path):
    wav = write_wav(tmp_path / "in.wav", *pair(sign * FAST))
    done = subnyq("track", wav, "--order", order, "--start-speed", f"{sign * 7.2 * RATE}periods/s")
    assert "from --start-speed" in done.stderr
    assert_follows(done, sign * FAST)


def test_an_assumed_start_is_told(tmp_path):
    done = subnyq("track", write_wav(tmp_path / "in.wav", *pair(FAST)))
    assert "assumed to be below the Nyquist speed" in done.stderr
    assert_follows(done, FAST - 7 * SAMPLES)


def test_a_rest_gives_the_speed_of_the_whole_and_of_a_part(tmp_path):
    wav = write_wav(tmp_path / "in.wav", *pair(STOPPING))
    assert_follows(subnyq("track", wav), STOPPING)
    part = subnyq("track", wav, "--from", "2ms", "--to", "10ms")
    assert "from the rest at 0.025" in part.stderr
    assert_follows(part, STOPPING[100:501])
    assert read_rows(part.stdout).time[[0, -1]] == pytest.approx([0.002, 0.01])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--from", "1s"], "the recording ends at"),
        (["--from", "5ms", "--to", "4ms"], "--to must be later"),
        (["--from", "5ms", "--to", "5.001ms"], "fewer than two samples"),
        (["--start-speed", "1e12periods/s"], "--start-speed is above"),
    ],
)
def test_impossible_options_are_refused(options, cause, tmp_path):
    wav = write_wav(tmp_path / "in.wav", *pair(FAST))
    assert cause in subnyq("track", wav, *options, status=2).stderr


@pytest.mark.parametrize("slip", [0, 3])
def test_a_replay_is_held_to_the_boards_travel(slip, tmp_path):
    notes = (
        f"sample interval = 2e-5 s; speed = {7.3 * RATE} periods/s; at pair = 10; "
        f"travel = {FAST[1900] - FAST[10] + slip} periods; to pair = 1900"
    )
    wav = with_comment(write_wav(tmp_path / "in.wav", *pair(FAST)), notes)
    done = subnyq("track", wav, status=3 if slip else 0)
    if slip:
        assert "-3 periods off the board's own" in done.stderr
        assert not read_rows(done.stdout).trusted.any()
    else:
        assert_follows(done, FAST)
        assert_follows(subnyq("track", wav, "--from", "20ms"), FAST[1000:])
        assert_follows(subnyq("track", wav, "--decimate", 3), FAST[::3])


def test_a_small_move_takes_the_boards_calibration(tmp_path):
    notes = "x; sin-offset = 0.2; cos-offset = 0.2; gain-ratio = 1; skew = 0 deg"
    positions = 0.02 * np.sin(SAMPLES / 50)
    wav = with_comment(write_wav(tmp_path / "in.wav", *pair(positions, 0.2)), notes)
    rows = read_rows(subnyq("track", wav).stdout)
    assert np.abs(rows.position - positions).max() < 0.0015


@pytest.mark.parametrize("noise", [0, 0.002])
@pytest.mark.parametrize("centre", [0, 0.3, 0.6])
def test_dead_samples_at_the_start_are_skipped(centre, noise, tmp_path):
    signal = pair(0.02 * SAMPLES, centre)
    signal[:, :50] = np.random.default_rng(2).normal(0, noise, (2, 50))
    rows = read_rows(subnyq("track", write_wav(tmp_path / "in.wav", *signal)).stdout)
    assert rows.flagged("no-signal")[:50].all()
    assert rows.trusted[50:].all()
    assert np.abs(rows.position[50:] - 0.02 * SAMPLES[:-50]).max() < 0.005


def test_a_pair_clipped_below_full_scale_is_not_stuck(tmp_path):
    wav = write_wav(tmp_path / "in.wav", *np.clip(pair(0.02 * SAMPLES), -0.22, 0.22))
    rows = read_rows(subnyq("track", wav).stdout)
    assert rows.trusted.all()
    assert np.abs(rows.position - 0.02 * SAMPLES).max() < 0.04


@pytest.mark.parametrize("options", [[], ["--order", 2], ["--bandwidth", "1kHz"]])
def test_the_origin_may_be_the_phase(options, tmp_path):
    wav = write_wav(tmp_path / "in.wav", *pair(0.02 * SAMPLES))
    rows = read_rows(subnyq("track", wav, "--origin", "phase", *options).stdout)
    assert np.abs(rows.position - 0.7 - 0.02 * RATE * rows.time).max() < 0.002


@pytest.mark.parametrize("decimation", [260, 400])
def test_the_interferometer_at_the_edge_of_its_rate(decimation):
    path = shared_data("captures/interferometer_stroke.wav")
    rows = read_rows(subnyq("track", path, "--decimate", decimation).stdout)
    assert rows.trusted.all()
    assert rows.position[-1] == pytest.approx(20556.85, abs=0.5)


def test_the_example_in_the_readme(tmp_path, monkeypatch):
    (command,) = re.findall(r"^build/subnyq (track .*)", (ROOT / "README.md").read_text(), re.M)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    subnyq(*shlex.split(command, comments=True))
    rows = read_rows((tmp_path / "swing.csv").read_text())
    assert rows.trusted.all()
    assert np.ptp(rows.position) == pytest.approx(0.01, abs=1e-6)
