"""Referencing as a user meets it. tests/cosim/test_reference.c checks the pins and the timing."""

import signal

import numpy as np
import pytest
from conftest import read_rows, subnyq
from served import running, served, wait_until

SPEED = 200  # periods/s
MOVING = ("--motion", f"ramp:from={SPEED}", "--calibrate", "off", "--rate", "8kHz")
START = 7200  # periods along a coded scale; marks follow at 7508, 8000 and 8509
ON_A_SCALE = ("--motion", "ramp:from=2e5,time=8ms", "--adc", "ad7476a", "--coded-marks", 1000)
SCALE = ("--encoder", f"coded-marks=1000,mark={0.125 - START}")


def get(port, name, status=0):
    return subnyq("get", "--port", port, name, status=status).stdout.strip().split("=")[1]


def periods(text):
    return float(text.split("periods")[0])


def settle(port):
    wait_until(lambda: get(port, "status") == "ok")


def test_sim_writes_a_coded_scale_as_absolute_or_as_travel():
    done = subnyq("sim", *ON_A_SCALE, *SCALE, "--absolute")
    rows = read_rows(done.stdout)
    (jump,) = np.flatnonzero(rows.flagged("preset"))
    assert rows.position[jump - 1] == pytest.approx(800, abs=21)
    assert rows.position[jump:] == pytest.approx(START - 0.125 + 2e5 * rows.time[jump:], abs=0.02)
    assert not rows.trusted[jump] and rows.trusted[-1]
    assert "MISCOUNTED" not in done.stderr

    rows = read_rows(subnyq("sim", *ON_A_SCALE, *SCALE).stdout)
    assert rows.position[jump:] == pytest.approx(2e5 * rows.time[jump:], abs=0.02)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--coded-marks", 999), "even"),
        (("--coded-marks", 1000, "--lines", 2048), "multiple"),
        (("--encoder", "coded-marks=15"), "even"),
        (("--auto-home", "mark", "--latches", "/dev/null"), "--absolute"),
    ],
)
def test_an_impossible_scale_is_refused(options, cause):
    assert cause in subnyq("sim", "--motion", "ramp", *options, status=2).stderr


def test_get_tells_speed_amplitude_and_whether_referenced():
    with served(*MOVING, "--encoder", "amplitude=40%,phase=90deg") as port:
        settle(port)
        assert periods(get(port, "speed")) == pytest.approx(SPEED, rel=0.01)
        assert float(get(port, "amplitude").removesuffix("%")) == pytest.approx(40, abs=0.3)
        assert get(port, "referenced") == "no"
        subnyq("zero", "--port", port)
        assert get(port, "referenced") == "yes"
        subnyq("set", "--port", port, "reverse=on")
        assert get(port, "referenced") == "no"
        get(port, "speed", status=3)


def end_by_timeout(port):
    def diagnosis():
        told = subnyq("home", "--port", port, "--timeout", "0.1s", "1e6", status=1).stderr
        assert "homing is cancelled" in told
        return "check `mark-polarity`" in told

    wait_until(diagnosis)


def end_by_signal(port, number):
    with running("home", "--port", port, "1e6") as home:
        assert "Waiting" in home.stderr.readline()
        home.send_signal(number)
        assert home.wait() != 0


def usable_marks(port):
    return int(subnyq("get", "--port", port).stderr.split(" usable")[0].split()[-1])


def test_a_home_that_fails_leaves_nothing_armed():
    """The wrong polarity hides the marks while `home` waits; the right one then lets them come."""
    with served(*MOVING, "--encoder", "mark=0.125,mark-every=4") as port:
        settle(port)
        for ending in None, signal.SIGINT, signal.SIGKILL:
            subnyq("set", "--port", port, "mark-polarity=low")
            if ending:
                end_by_signal(port, ending)
            else:
                end_by_timeout(port)
            seen = usable_marks(port)
            subnyq("set", "--port", port, "mark-polarity=high")
            wait_until(lambda seen=seen: usable_marks(port) > seen)
            assert periods(get(port, "position")) < 1e5, ending
            assert get(port, "referenced") == "no"
        subnyq("home", "--port", port, "1e6")
        assert periods(get(port, "position")) > 1e6
        assert get(port, "referenced") == "yes"
