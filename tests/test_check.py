"""`subnyq check` on simulated boards. tests/unit/test_wiring.c tries many more signals."""

import os
import re

import pytest
from conftest import subnyq
from served import served

MOVING = ("--motion", "ramp:from=1371")
MARKED = ("--encoder", "mark=3.125,mark-every=10")
slow = pytest.mark.slow


def verdict(done):
    return re.search(r"^verdict +(.*)", done.stdout, re.MULTILINE)[1]


@pytest.mark.parametrize(
    ("options", "fault", "detail"),
    [
        ("--event stuck-cos", "one channel dead", "cos (A1) stays at 0 %"),
        ("--encoder sin-offset=85%,cos-offset=85%", "wrong midpoint", "clips at the top"),
        pytest.param("--encoder skew=90deg", "both channels the same", "short", marks=slow),
        pytest.param("--encoder amplitude=125%", "too much gain", "clips", marks=slow),
        pytest.param("--encoder amplitude=12%", "too little gain", "is 12 %", marks=slow),
    ],
)
def test_a_wiring_fault_is_named(options, fault, detail):
    with served(*MOVING, *options.split()) as port:
        done = subnyq("check", "--port", port, "--timeout", "5min", status=1)
    assert verdict(done) == f"FAIL: {fault}"
    assert detail in done.stdout


@slow
@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ("--event unplug", "no signal"),
        ("--motion ramp:to=0", "no movement"),
        ("--motion ramp:from=100000", "speed too steady"),
    ],
)
def test_a_signal_that_stands_still_fails(options, fault):
    with served(*MOVING, *options.split()) as port:
        assert verdict(subnyq("check", "--port", port, "--timeout=2", status=1)) == f"FAIL: {fault}"


@slow
def test_a_missing_mark_warns_or_fails():
    with served(*MOVING) as port:
        check = ("check", "--port", port, "--timeout", "3s")
        assert verdict(subnyq(*check)) == "PASS, but: no mark"
        assert verdict(subnyq(*check, "--mark", "required", status=1)) == "FAIL: no mark"
        assert verdict(subnyq(*check, "--mark", "none")) == "PASS"


def test_a_good_encoder_is_found_passed_and_left_as_it_was(tmp_path):
    spoilt = ("--encoder", "gain=1.1,skew=5deg,sin-offset=8%,noise=0.3%")
    with served(*MOVING, *MARKED, *spoilt) as port:
        subnyq("zero", "--port", port, "1e6")
        done = subnyq("check", tmp_path / "absent", port, "--mark=required", "--timeout=5min")
        position = subnyq("get", "--port", port, "position").stdout
    assert f"{port} is a board" in done.stdout
    assert verdict(done) == "PASS"
    measured = re.search(r"^ellipse.*", done.stdout, re.MULTILINE)[0]
    values = [float(value) for value in re.findall(r"-?\d+\.\d+", measured)]
    assert values == pytest.approx([60.6, 4.85, 0, 1.1, 5], rel=0.01, abs=0.1)
    assert position.startswith("position=100")


def test_a_port_that_is_no_board_is_named(tmp_path):
    assert "No such file" in subnyq("check", "--port", tmp_path / "absent", status=1).stderr
    assert "no board answers" in subnyq("check", tmp_path / "a", tmp_path / "b", status=1).stderr
    assert "not one of" in subnyq("check", "--port", tmp_path, "--mark=yes", status=2).stderr


@slow
def test_a_silent_port_is_passed_over():
    ends = os.openpty()
    with served("--motion", "ramp:from=1000", *MARKED) as port:
        done = subnyq("check", os.ttyname(ends[1]), port, "--timeout=5min")
    for end in ends:
        os.close(end)
    assert "did not answer" in done.stdout
    assert verdict(done) == "PASS"
