"""`subnyq calibrate` and the harmonic settings, against `subnyq sim --serve`."""

import re
import signal

import numpy as np
import pytest
from conftest import read_rows, subnyq
from served import Cable, running, served, wait_until

ENCODER = ("--encoder", "h2=0.01,h3=0.03")
HARMONICS = [f"harmonic-{cycles}" for cycles in range(1, 9)]
TARGET_DEG = 0.05


def get(port):
    return subnyq("get", "--port", port, "calibrate", *HARMONICS).stdout.split()


def error_deg(results, speed):
    """The rms error of rows against a steady true motion."""
    rows = read_rows(results)
    assert rows.trusted[10:].all()
    return 360 * np.std(rows.position - speed * rows.time)


def saved_error_deg(flash):
    """After a power cycle, on another motion."""
    motion = ("--motion", "ramp:from=371", "--duration", "20ms")
    return error_deg(subnyq("sim", *motion, *ENCODER, "--flash", flash).stdout, 371)


def test_a_slow_axis_is_calibrated_plotted_and_saved(tmp_path):
    flash, picture = tmp_path / "flash", tmp_path / "error.svg"
    with served("--motion", "ramp:from=100", *ENCODER, "--flash", flash) as port:
        done = subnyq("calibrate", "--port", port, "--duration", "150ms", "--plot", picture)
        recorded = subnyq("record", "--port", port, "--duration", "20ms").stdout
        assert get(port) == ["calibrate=frozen", *done.stdout.split()]
        subnyq("save", "--port", port)
    before, after = re.findall(r"([\d.]+) deg rms (?:before|after)", done.stderr)
    assert 1.2 < float(before) < 1.4
    assert float(after) < TARGET_DEG
    assert f"before: {before}" in picture.read_text()
    assert f"after: {after}" in picture.read_text()
    assert error_deg(recorded, 100) < TARGET_DEG
    assert saved_error_deg(flash) < TARGET_DEG


@pytest.mark.slow
@pytest.mark.parametrize(
    "options",
    [
        "--motion ramp:from=1000",  # a tenth of a period from one usual row to the next
        "--motion ramp:from=0,to=5e5,time=0.5 --adc ad7476a",
        "--motion ramp:from=0,to=5e4,time=0.2 --rate 10kHz --harmonic-5 1deg@10deg",
        "--motion ramp:from=371 --rate 10kHz --board ulx3s --abz 1000",
    ],
)
def test_other_motions_and_boards_need_no_options(options, tmp_path):
    with served(*options.split(), *ENCODER, "--seed", 7) as port:
        subnyq("calibrate", "--port", port)
        state = subnyq("get", "--port", port, "status").stdout
        names = ["calibrate", "sin-offset", "cos-offset", "gain-ratio", "skew", *HARMONICS]
        settings = subnyq("get", "--port", port, *names).stdout.split()
    assert state == "status=ok\n"
    motion = ("--motion", "ramp:from=371", "--duration", "20ms", "--out", tmp_path / "rows.csv")
    subnyq("sim", *motion, *ENCODER, *(f"--{setting}" for setting in settings))
    assert error_deg((tmp_path / "rows.csv").read_text(), 371) < TARGET_DEG


@pytest.mark.parametrize(
    ("speed", "cause", "cure"),
    [(0, "too little trusted travel", "10 periods"), (25000, "a few phases", "sweep of speed")],
)
def test_a_refusal_names_a_motion_and_changes_nothing(speed, cause, cure, tmp_path):
    picture = tmp_path / "error.png"
    with served(
        "--motion", f"ramp:from={speed},to={speed}", *ENCODER, "--harmonic-2", "1deg@0"
    ) as port:
        before = get(port)
        done = subnyq(
            "calibrate", "--port", port, "--duration", "50ms", "--plot", picture, status=1
        )
        assert get(port) == before
    assert cause in done.stderr
    assert cure in done.stderr
    assert not picture.exists()


def test_an_interrupt_or_a_lost_track_changes_nothing():
    with served("--motion", "ramp:from=371", *ENCODER) as port:
        before = get(port)
        with (
            Cable(port) as cable,
            running("calibrate", "--port", cable.port, "--duration", "1h") as command,
        ):
            wait_until(lambda: cable.carried > 8000)
            command.send_signal(signal.SIGINT)
            assert command.wait(60) == 1
            assert "interrupted" in command.stderr.read()
        subnyq("set", "--port", port, "order=3")
        assert "zero or home" in subnyq("calibrate", "--port", port, status=1).stderr
        assert ".svg" in subnyq("calibrate", "--port", port, "--plot", "a.pdf", status=2).stderr
        assert get(port) == before


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--harmonic-4 2deg", "a size and an angle"),
        ("--harmonic-4 2m@0", "--harmonic-4"),
        ("--harmonic-4=-1deg@0", "from 0 to 12.5 deg"),
        ("--harmonic-8 7deg@0", "from 0 to 6.25 deg"),
        ("--harmonic-1 20deg@0 --harmonic-4 10deg@-90deg", "highest is 7.5deg@270deg"),
    ],
)
def test_a_bad_harmonic_is_refused(options, cause):
    assert cause in subnyq("sim", "--motion", "ramp", *options.split(), status=2).stderr
