"""Calibration, health, direction and revolutions, from the command line."""

import numpy as np
import pytest
from conftest import read_rows, shared_data, subnyq
from saved_files import write_wav

SAMPLES = np.arange(8000)
POSITIONS = np.cumsum(5.27 * np.minimum(SAMPLES / 1000, 1))


def recording(tmp_path, gain=1.0, skew_degrees=0.0, stuck_from=None):
    angle = 2 * np.pi * POSITIONS
    sin = 0.03 + 0.3 * gain * np.sin(angle + np.radians(skew_degrees))
    if stuck_from:
        sin[stuck_from:] = sin[stuck_from]
    return write_wav(tmp_path / "in.wav", sin, 0.3 * np.cos(angle) - 0.03)


def periodic_error_degrees(rows, sign=1):
    error = (sign * rows.position - POSITIONS)[5000:]
    assert abs(error.mean()) < 0.1
    return 360 * np.ptp(error) / 2


@pytest.mark.parametrize("reverse", ["off", "on"])
def test_track_calibrates(reverse, tmp_path):
    path = recording(tmp_path, 1.25, 10)
    sign = -1 if reverse == "on" else 1
    command = ["track", path, "--order", 2, "--reverse", reverse]
    assert periodic_error_degrees(read_rows(subnyq(*command).stdout), sign) < 0.02
    assert (
        periodic_error_degrees(read_rows(subnyq(*command, "--calibrate", "off").stdout), sign) > 5
    )


def test_track_takes_a_calibration_by_hand(tmp_path):
    path = recording(tmp_path, 0.8, -10)
    options = [
        "--calibrate",
        "frozen",
        "--gain-ratio",
        0.8,
        "--skew=-10deg",
        "--centre",
        "0.03,-0.03",
    ]
    rows = read_rows(subnyq("track", path, "--order", 2, *options).stdout)
    assert np.abs(rows.position - POSITIONS).max() < 0.02 / 360


@pytest.mark.parametrize("stuck_from", [6000, 6001, 6002])
def test_track_loses_a_stuck_channel(stuck_from, tmp_path):
    path = recording(tmp_path, stuck_from=stuck_from)
    rows = read_rows(subnyq("track", path, "--order", 2, status=3).stdout)
    assert rows.trusted[40:stuck_from].all()
    assert rows.flagged("stuck")[stuck_from + 16 :].all()


def test_thresholds_that_contradict_are_refused(tmp_path):
    options = ["--min-amplitude", "50%", "--max-amplitude", "40%"]
    assert "max-amplitude" in subnyq("track", recording(tmp_path), *options, status=2).stderr
    assert "max-amplitude" in subnyq("sim", "--motion", "ramp", *options, status=2).stderr


def test_revolutions_do_not_drift():
    """20,000 periods of an encoder with 21 lines, in reverse."""
    options = ["--lines", 21, "--reverse", "on", "--adc", "ad7380", "--order", 3]
    move = "scurve:distance=20000periods,speed=5e5periods/s,acceleration=2e7periods/s2"
    rows = read_rows(subnyq("sim", "--motion", move, *options).stdout)
    assert rows.header[1] == "position_rev"
    assert rows.position[-1] == pytest.approx(-20000 / 21, abs=1e-4 / 21)


def test_the_interferometer_is_better_for_it():
    """Above Nyquist, periodic error shows as roughness of the track."""
    path = shared_data("captures/interferometer_stroke.wav")
    roughness = {}
    for mode in ("off", "auto"):
        options = ["--decimate", 200, "--order", 2, "--calibrate", mode]
        rows = read_rows(subnyq("track", path, *options).stdout)
        assert abs(rows.position[-1] - 20556.85) < 0.25
        assert not rows.flagged("lost", "weak", "stuck", "calibration").any()
        roughness[mode] = np.diff(rows.position, 3).std()
    assert roughness["auto"] < 0.8 * roughness["off"]


@pytest.mark.parametrize(("gain", "skew"), [(1 / 3, 60), (3, -60), (1, 55), (2.9, 0)])
def test_track_corrects_a_thin_ellipse_from_its_first_row(gain, skew, tmp_path):
    rows = read_rows(subnyq("track", recording(tmp_path, gain, skew)).stdout)
    assert rows.trusted[40:].all()
    assert 360 * np.abs(rows.position - POSITIONS).max() < 0.1


def test_track_corrects_an_ellipse_beyond_any_limit_of_a_board(tmp_path):
    """It is so thin that one code of the file is 0.22 degrees."""
    rows = read_rows(subnyq("track", recording(tmp_path, 0.1, 75)).stdout)
    assert rows.trusted.all()
    assert rows.flagged("calibration").all()
    assert 360 * np.abs(rows.position - POSITIONS).max() < 2 * 0.22


def test_track_names_the_limit_that_would_do(tmp_path):
    angle = 2 * np.pi * 0.013 * SAMPLES
    path = write_wav(tmp_path / "in.wav", 0.3 * np.sin(angle - np.pi / 6), 0.5 * np.cos(angle))
    assert "calibration" not in subnyq("track", path).stderr
    summary = subnyq("track", path, "--max-skew", "20deg", "--max-gain-ratio", 1.5).stderr
    assert "skew measures -30deg, and max-skew is 20deg; max-skew=32deg would allow it" in summary
    assert "gain-ratio measures 0.6, and max-gain-ratio is 1.5; max-gain-ratio=1.8 would" in summary
    summary = subnyq("track", path, "--max-skew", "32deg", "--max-gain-ratio", 1.8).stderr
    assert "calibration" not in summary
    assert "beyond" not in summary


@pytest.mark.parametrize(
    ("encoder", "status", "words"),
    [
        ("skew=65deg", 0, "and max-skew is 20deg; it goes no higher than 60deg"),
        ("amplitude=30%,sin-offset=170%,cos-offset=-150%", 3, "max-offset=54% would allow it"),
    ],
)
def test_sim_names_the_limit_that_would_do(encoder, status, words):
    command = ["sim", "--rate", "10kHz", "--motion", "ramp:from=130,to=130,time=120ms"]
    assert words in subnyq(*command, "--encoder", encoder, status=status).stderr


@pytest.mark.parametrize(
    ("speed", "event", "cause"),
    [
        (500, "stuck-sin:at=9ms,level=0.3", "stuck"),
        (1500, "light:at=8ms,for=2ms,to=0.45", "off-centre"),
        (2000, "light:at=8ms,for=2ms,to=0.45", "off-centre"),
        (3300, "light:at=8ms,for=2ms,to=0.45", "off-centre"),
        (11000, "stuck-sin:at=8ms,level=0.3", "stuck"),
    ],
)
def test_the_board_has_time_for_a_fault_at_its_default_rate(speed, event, cause):
    motion = f"ramp:from={speed},time=60ms"
    rows = subnyq("sim", "--adc", "ad7476a", "--motion", motion, "--event", event, status=3).stdout
    assert {"lost", cause} <= set(rows.split(",")[-1].strip().split("|"))


@pytest.mark.parametrize(
    "options",
    [
        ("--max-speed", "1e5"),
        ("--encoder", "noise=0.5%,gain=1.1,skew=5deg,sin-offset=5%,h3=2%"),
    ],
)
def test_and_for_every_row_of_a_healthy_signal(options):
    assert "missing" not in subnyq("sim", "--motion", "ramp:to=30000,time=40ms", *options).stderr


def test_a_channel_that_is_dead_from_the_start_is_named():
    motion = ("--motion", "ramp:from=371,time=40ms", "--rate", "10kHz")
    assert "lost|stuck" in subnyq("sim", *motion, "--event", "stuck-cos", status=3).stdout


def test_a_start_on_a_ring_off_the_origin_is_never_trusted():
    encoder = "noise=0.2%,amplitude=30%,sin-offset=170%,cos-offset=170%"
    motion = ("--motion", "ramp:from=21300,to=21300,time=50ms")
    rows = subnyq("sim", "--adc", "ad7476a", *motion, "--encoder", encoder, status=3).stdout
    assert ",ok" not in rows
