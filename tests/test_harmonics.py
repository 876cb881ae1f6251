"""`subnyq track --harmonics`: what it removes, and what it refuses to."""

import re
import subprocess

import numpy as np
import pytest
from conftest import SUBNYQ, read_rows, subnyq
from harmonic_files import INDEX, MOTIONS, NOISE, SAMPLES, TURN, channels, ease, off_and_auto, save

# Noise alone leaves this many degrees. The fit's own error and the calibration's may add a little.
FLOOR = np.degrees(NOISE)
NEAR_FLOOR = 1.3 * FLOOR
SLOW, STEADY, SWEEP = (
    MOTIONS[name] for name in ("steady at 0.001", "steady at 0.0371", "sweep from rest to 5")
)


@pytest.mark.parametrize(("seed", "name"), list(enumerate(MOTIONS)))
def test_the_error_falls_to_the_noise(tmp_path, seed, name):
    truth = MOTIONS[name]
    off, auto = off_and_auto(save(tmp_path, channels(truth, seed)))
    assert off.error(truth) > 10 * FLOOR
    assert auto.error(truth) < NEAR_FLOOR
    assert ("at one speed" in auto.summary) == name.startswith("steady")


@pytest.mark.parametrize("truth", [-SLOW, SWEEP], ids=["slow", "sweep"])
def test_every_cycle_from_1_to_8_is_learnt_and_reported(tmp_path, truth):
    error = sum(0.002 / k * np.sin(TURN * k * truth + k) for k in range(1, 9))
    off, auto = off_and_auto(save(tmp_path, channels(truth + error, 1, size=0)))
    told = re.search(r"(\S+) deg rms before, (\S+) deg rms after", auto.summary)
    assert auto.error(truth) < NEAR_FLOOR
    assert float(told[1]) == pytest.approx(off.error(truth), rel=0.05)
    assert float(told[2]) == pytest.approx(auto.error(truth), rel=0.15)


@pytest.mark.parametrize("truth", [SLOW, STEADY, SWEEP], ids=["slow", "steady", "sweep"])
def test_dropouts_spikes_and_an_ellipse_do_not_mislead_it(tmp_path, truth):
    random = np.random.default_rng(2)
    spikes = (random.random(SAMPLES) < 0.003) * random.uniform(-0.1, 0.1, SAMPLES)
    pairs = channels(truth + spikes, 2) @ [[1.1, 0], [0.08, 1]]
    pairs[INDEX % 1500 > 1496] = 0
    _, auto = off_and_auto(save(tmp_path, pairs))
    assert read_rows(auto.text).flagged("bridged", "unsure").any()
    assert auto.error(truth, spikes == 0) < NEAR_FLOOR


def test_heavy_noise_is_left_as_it_is(tmp_path):
    _, auto = off_and_auto(save(tmp_path, channels(SWEEP, 3, noise=0.01)))
    assert auto.error(SWEEP) == pytest.approx(np.degrees(0.01), rel=0.05)


def test_a_drifting_ellipse_is_still_followed(tmp_path):
    pairs = channels(STEADY, 4) + np.outer(INDEX / SAMPLES, [0.08, 0])
    off, auto = off_and_auto(save(tmp_path, pairs))
    assert "held" not in auto.summary
    assert auto.error(STEADY) < off.error(STEADY) / 3


@pytest.mark.parametrize("speed", [2e-5, 0.0371])
def test_a_record_far_longer_than_the_excerpt(tmp_path, speed):
    truth = speed * np.arange(500_000)
    path = save(tmp_path, channels(truth, 5))
    rows = read_rows(subnyq("track", path, "--harmonics", "auto", "--row-rate", "100Hz").stdout)
    assert 360 * np.std(rows.position - truth[-1] * rows.time / rows.time[-1]) < NEAR_FLOOR


def test_a_pipe_of_text_decimated_and_reversed():
    table = np.c_[INDEX / 1e4, channels(STEADY, 6)]
    text = "time,sin,cos\n" + "".join(f"{t:.4f},{s:.6f},{c:.6f}\n" for t, s, c in table)
    command = [SUBNYQ, "track", "-", "--harmonics", "auto", "--decimate", "3", "--reverse", "on"]
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    assert 360 * np.std(read_rows(done.stdout).position + STEADY[::3]) < NEAR_FLOOR


def rippled(cycles):
    return SLOW + 0.003 * np.sin(TURN * cycles * SLOW)


def cogging():
    """A force that repeats every period moves the axis less, the faster it goes."""
    speed = 1 + INDEX / SAMPLES
    smooth = np.cumsum(0.01 * speed)
    return smooth + 0.005 * np.sin(TURN * smooth) / speed**2


# The motion, the size of the harmonics, and the cause that must be given.
REFUSED = {
    "rest": (0 * INDEX, 1, "too little"),
    "three periods": (3 * INDEX / SAMPLES, 1, "too little"),
    "dither within a period": (0.4 * np.sin(INDEX / 300), 1, "too little"),
    "a quarter period a sample": (INDEX / 4, 1, "a few phases"),
    "a third": (INDEX / 3, 1, "a few phases"),
    "a half": (np.cumsum(0.5 * ease(INDEX / 300)), 1, "a few phases"),
    "one": (np.cumsum(ease(INDEX / 300)), 1, "a few phases"),
    "a perfect encoder": (SWEEP, 0, "0.01 deg"),
    "ripple near 4 cycles a period": (rippled(3.96), 0, "speed ripple"),
    "ripple very near 4": (rippled(4.005), 0, "true motion"),
    "ripple very near 1": (rippled(1.01), 0, "true motion"),
    "ripple over smaller harmonics": (rippled(1.01), 0.3, "true motion"),
    "cogging": (cogging(), 0, "true motion"),
    "a short stroke that repeats": (2 * (1 - np.cos(TURN * INDEX / 100)), 0, "speed ripple"),
    "an error that begins late": (STEADY, 1.0 * (INDEX > 1000), "would get worse"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_gives_its_cause_and_the_rows_of_off(tmp_path, name):
    truth, size, cause = REFUSED[name]
    off, auto = off_and_auto(save(tmp_path, channels(truth, 7, size)))
    assert re.search(f"not corrected: .*{cause}.*\n.*record a", auto.summary), auto.summary
    is_same = auto.text == off.text  # a diff of so many rows would take minutes
    assert is_same


def test_it_is_off_by_default_and_takes_no_other_word(tmp_path):
    path = save(tmp_path, channels(STEADY[:2000], 8))
    plain = subnyq("track", path)
    off, auto = off_and_auto(path)
    assert (plain.stdout == off.text, plain.stdout == auto.text) == (True, False)
    assert plain.stderr == off.summary
    refusal = subnyq("track", path, "--harmonics", "on", status=2).stderr
    assert "--harmonics" in refusal
    assert "auto" in refusal
