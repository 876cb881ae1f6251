"""The quick part of the tracker's campaigns, and the paper's and a real motion in co-simulation."""

import subprocess

import pytest
from conftest import BUILD, read_rows, shared_data, subnyq

MOTIONS = ["earthquake.csv", "servo_axis.csv", "shock.csv"]
STROKE_PERIODS = 20556.85
LOCK_ROWS = 16
SIGNAL_SEEDS = 3_000_000_000


def campaign(name, *args):
    subprocess.run([BUILD / "campaign" / name, *map(str, args)], timeout=1800, check=True)


def test_library_campaign():
    campaign("library", 32000)


def test_signal_campaign():
    campaign("library", 12000, SIGNAL_SEEDS)


@pytest.mark.slow
def test_board_campaign():
    campaign("board", 20)


def test_an_impact_that_fills_the_queue_of_rows_costs_none():
    campaign("board", 1, 76)


def test_headroom_on_the_profiles():
    campaign("headroom")


def test_headroom_on_measured_motions():
    campaign("headroom", *(shared_data(f"motions/{name}") for name in MOTIONS))


@pytest.mark.slow
def test_witnesses_repair_profile_2_at_order_2():
    options = ["--pitch", "1.27mm", "--period", "0.98ms", "--order", 2]
    rows = read_rows(subnyq("sim", "--motion", "profile2", *options).stdout)
    assert rows.position[-1] == pytest.approx(0.690, abs=1e-6)
    assert rows.flagged("repaired").sum() == 1
    assert rows.trusted[-1]


@pytest.mark.parametrize("rate", ["5kHz", pytest.param("10kHz", marks=pytest.mark.slow)])
def test_interferometer_with_all_defaults(rate):
    stroke = shared_data("captures/interferometer_stroke.wav")
    rows = read_rows(subnyq("sim", "--capture", stroke, "--rate", rate).stdout)
    assert rows.position[-1] == pytest.approx(STROKE_PERIODS, abs=0.25)
    assert rows.trusted[LOCK_ROWS:].all()


@pytest.mark.parametrize(
    ("seed", "outcome"),
    [
        pytest.param(13412, "lost", id="a jerk within order 3 is no spike"),
        pytest.param(182404, "lost", id="a witness must outvote the followed track"),
        pytest.param(132022, "lost", id="one landing will do where witnesses confirm it"),
        pytest.param(26367, "wrong", id="rough motion is not followed into a join"),
        pytest.param(59891, "wrong", id="nor from a spike that was coasted over"),
        pytest.param(23868, "wrong", id="a leap must not end on its old course"),
        pytest.param(28271, "wrong", id="ringing beside a gap makes no join"),
        pytest.param(21998, "wrong", id="two witnesses against rough motion end it"),
    ],
)
def test_a_run_that_turns_on_one_rule(seed, outcome):
    command = [BUILD / "campaign" / "library", "1", str(seed), "0"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    assert f"{outcome}: seed" not in done.stderr
