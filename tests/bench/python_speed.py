"""Times the Python package against NumPy, and weighs the command: `python_speed.py COMMAND`."""

import os
import subprocess
import sys
import tempfile
import time
import wave

import numpy as np
import subnyq

SAMPLES = 10_000_000
LONG_SAMPLES = 100_000_000
RATE = 1_000_000
MOST_MEGABYTES = 50


def race(ours, theirs):
    """The least processor time of five calls of each, in turn, and their last results."""
    times, results = [[], []], [None, None]
    for _ in range(5):
        for side, call in enumerate([ours, theirs]):
            results[side] = None
            start = time.process_time()
            results[side] = call()
            times[side].append(time.process_time() - start)
    return min(times[0]), min(times[1]), *results


def report(name, rival, ours, theirs, target):
    print(
        f"{name}, {SAMPLES} samples: {1e3 * ours:.0f} ms, {theirs / ours:.1f} times {rival} "
        f"({1e3 * theirs:.0f} ms); the target is {target}"
    )
    return theirs / ours >= target


def peak_megabytes(command, sin, cos):
    """Of `track` on the pair, repeated. A thinned output spares only the printing."""
    with tempfile.NamedTemporaryFile(suffix=".wav") as file:
        with wave.open(file, "wb") as sound:
            sound.setparams((2, 2, RATE, LONG_SAMPLES, "NONE", ""))
            frames = np.rint(25000 * np.column_stack([sin, cos])).astype("<i2")
            for _ in range(LONG_SAMPLES // SAMPLES):
                sound.writeframes(frames)
        file.flush()
        # getrusage() would count this process too, from which the command is forked.
        track = [command, "track", file.name, "--row-rate", "1kHz", "--out", os.devnull]
        with subprocess.Popen(track, stderr=subprocess.DEVNULL) as process:
            peak = 0
            while process.poll() is None:
                peak = max(peak, high_water_kilobytes(process.pid))
                time.sleep(0.01)
        assert process.returncode == 0 and peak > 0
    return peak / 1000


def high_water_kilobytes(pid):
    with open(f"/proc/{pid}/status") as lines:
        return next((int(line.split()[1]) for line in lines if "VmHWM" in line), 0)


def main(command):
    # Below the Nyquist speed, so that both get it right. It ends as it starts, at rest.
    truth = 2 * np.pi * 2000 * (1 - np.cos(2 * np.pi * 300 * np.arange(SAMPLES) / SAMPLES))
    noise = np.random.default_rng(1).normal(0, 0.003, (2, SAMPLES))
    sin, cos = np.sin(truth) + noise[0], np.cos(truth) + noise[1]
    phase = np.arctan2(sin, cos)

    *times, ours, theirs = race(lambda: subnyq.unwrap(phase, order=3), lambda: np.unwrap(phase))
    assert np.abs(ours - theirs).max() < 1e-6 and np.abs(ours - truth).max() < 0.1
    met = report("subnyq.unwrap at order 3", "numpy.unwrap", *times, 3)

    *times, ours, _ = race(
        lambda: subnyq.track(sin, cos, RATE), lambda: np.unwrap(np.arctan2(sin, cos))
    )
    assert ours.trusted.all() and np.abs(2 * np.pi * ours.position - truth).max() < 0.1
    met &= report("subnyq.track", "arctan2 and unwrap", *times, 1.5)

    megabytes = peak_megabytes(command, sin, cos)
    print(
        f"subnyq track, {LONG_SAMPLES} samples: {megabytes:.1f} MB; the limit is {MOST_MEGABYTES}"
    )
    return met and megabytes < MOST_MEGABYTES


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1]) else 1)
