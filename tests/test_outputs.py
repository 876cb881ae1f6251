"""The controller outputs as a user meets them. tests/cosim tests them in depth."""

import signal
import subprocess

import pytest
from conftest import shared_data, subnyq


def decode(trace):
    """The counts and the kinds of step that sigrok's decoder finds on A and B."""
    command = ["sigrok-cli", "-I", "vcd:downsample=40", "-i", trace, "-C", "out_a,out_b"]
    command += ["-P", "graycode:d0=out_a:d1=out_b:avg_period=0", "-A", "graycode=count:increment"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=1200, check=False)
    # Debian 12's sigrok-cli aborts while it shuts its Python down, after all of its output.
    assert done.returncode in (0, -signal.SIGABRT), done.stderr
    return [line.split()[-1] for line in done.stdout.splitlines()]


def final_count(trace):
    """The decoder reports a count only when the next begins, so this is within one of the end."""
    notes = decode(trace)
    assert notes and "±π" not in notes, "A and B changed together"
    return int(notes[-1])


def test_an_outside_decoder_counts_up_when_the_position_rises(tmp_path):
    trace = tmp_path / "pins.vcd"
    motion = "scurve:distance=42,speed=1e4,acceleration=5e6,rest=4ms"
    subnyq("sim", "--motion", motion, "--abz", "200/21", "--pins", trace)
    assert final_count(trace) == 399


@pytest.mark.slow
def test_an_outside_decoder_counts_the_interferometer_stroke(tmp_path):
    capture = shared_data("captures/interferometer_stroke.wav")
    trace = tmp_path / "pins.vcd"
    subnyq("sim", "--capture", capture, "--rate", "10kHz", "--abz", 16, "--pins", trace)
    assert final_count(trace) / 16 == pytest.approx(20556.85, abs=0.3 - 1 / 16)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--abz 20000", "highest is 16384"),
        ("--abz 16 --batch 41", "highest is 40"),
        ("--abz 16 --serial biss", "--abz"),
        ("--serial ssi --serial-bits 45", "highest is 44"),
    ],
)
def test_what_the_board_cannot_put_out_is_refused(options, cause):
    assert cause in subnyq("sim", "--motion", "ramp", *options.split(), status=2).stderr
