"""A controller's log whose time stamps jitter gives the advice and the motion of a clean one."""

import re

import numpy as np
import pytest
from conftest import read_rows, subnyq
from saved_arrays import mat5
from saved_files import save

STEP = 1e-3
TICKS = np.arange(600) * STEP


def move(time):
    return 0.01 * (1 - np.cos(2 * np.pi * 5 * time))


def jittered(share, seed):
    times = TICKS + STEP * share * np.random.default_rng(seed).uniform(-1, 1, len(TICKS))
    return np.r_[0, times[1:]]


def log(path, stamps, times):
    lines = (f"{stamp:.6f},{move(time):.12f}\n" for stamp, time in zip(stamps, times, strict=True))
    return save(path, "time_s,position_m\n" + "".join(lines))


def advice(path):
    """The peaks of the first three derivatives, and what was said of the file."""
    done = subnyq("advise", path, "--pitch", "20um", "--rate", "10kHz")
    peaks = re.findall(r"^[123] +\S+ m/s\d? +(\S+) m/s", done.stdout, re.MULTILINE)
    return [float(peak) for peak in peaks], done.stderr


def late_bursts():
    stamps = TICKS.copy()
    stamps[100::97] += 3.7 * STEP
    return np.maximum.accumulate(stamps)


KEPT = np.delete(np.arange(len(TICKS)), [70, 71, 300, 455])
FEW = np.flatnonzero(np.r_[1, np.random.default_rng(9).random(len(TICKS) - 1)] > 0.08)
TWICE = np.sort(np.r_[np.arange(len(TICKS)), 123])
TRUE_STAMPS = np.round(jittered(0.45, 1), 6)
LOGS = {
    "true stamps": (TRUE_STAMPS, TRUE_STAMPS, "interpolated"),
    "slightly false stamps": (jittered(0.03, 2), TICKS, "steady clock better, with 0 missing"),
    "false stamps": (jittered(0.49, 3), TICKS, "steady clock better, with 0 missing"),
    "whole milliseconds": (np.sort(np.round(jittered(0.9, 4), 3)), TICKS, "steady clock"),
    "late bursts": (late_bursts(), TICKS, "steady clock"),
    "missing rows": (TICKS[KEPT], TICKS[KEPT], "time stamps"),
    "false stamps and missing rows": (jittered(0.25, 5)[KEPT], TICKS[KEPT], "with 4 missing"),
    "false stamps and many missing rows": (jittered(0.2, 10)[FEW], TICKS[FEW], "steady clock"),
    "a row twice": (TICKS[TWICE], TICKS[TWICE], "interpolated"),
}


@pytest.mark.parametrize("kind", LOGS)
def test_advice_is_that_of_the_true_motion(kind, tmp_path):
    stamps, times, remark = LOGS[kind]
    peaks, said = advice(log(tmp_path / "a.csv", stamps, times))
    assert peaks == pytest.approx([0.01 * (10 * np.pi) ** n for n in (1, 2, 3)], rel=0.02)
    assert remark in said and "warning" not in said


def test_missing_rows_that_cannot_be_placed_are_pointed_out(tmp_path):
    path = log(tmp_path / "a.csv", np.sort(jittered(0.55, 11))[FEW], TICKS[FEW])
    assert "rougher than it was" in advice(path)[1]


def test_an_even_log_is_left_alone(tmp_path):
    assert "time stamps" not in advice(log(tmp_path / "a.csv", TICKS, TICKS))[1]


def test_a_matlab_log_may_jitter_too(tmp_path):
    path = save(tmp_path / "a", mat5(log={"t": jittered(0.3, 6), "position_mm": move(TICKS) * 1e3}))
    assert advice(path)[0][1] == pytest.approx(0.01 * (10 * np.pi) ** 2, rel=0.02)


@pytest.mark.parametrize("share", [0, 0.3])
def test_a_long_gap_is_refused(share, tmp_path):
    kept = np.r_[0:190, 210:600]  # about a rest, so that the rows would join up smoothly
    path = log(tmp_path / "a.csv", jittered(share, 7)[kept], TICKS[kept])
    done = subnyq("advise", path, "--pitch", "20um", status=1)
    assert re.search(r"a gap of 0\.02\d* s, 0\.18\d* s after", done.stderr)


def test_a_time_that_goes_back_is_refused(tmp_path):
    stamps = np.where(TICKS > 0.0495, TICKS - 0.02, TICKS)
    done = subnyq("advise", log(tmp_path / "a.csv", stamps, TICKS), "--pitch", "20um", status=1)
    assert "line 52: the time goes back" in done.stderr


def test_sim_follows_the_true_motion(tmp_path):
    path = log(tmp_path / "a.csv", jittered(0.4, 8), TICKS)
    rows = read_rows(
        subnyq("sim", "--motion", path, "--pitch", "20um", "--duration", "20ms").stdout
    )
    assert rows.trusted[-1]
    assert rows.position == pytest.approx(move(rows.time), abs=2e-6)
