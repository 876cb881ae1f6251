"""Seeded recordings of encoders with harmonics. Run it for the table in docs/harmonics.md."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from conftest import read_rows, subnyq
from saved_files import write_wav

TURN = 2 * np.pi
SAMPLES = 20000
INDEX = np.arange(SAMPLES, dtype=float)
NOISE = 0.0005


def ease(part):
    part = np.clip(part, 0, 1)
    return part * part * (3 - 2 * part)


# Positions in periods; speeds in periods a sample.
MOTIONS = {
    "steady at 0.001": 0.001 * INDEX,
    "steady at 0.0371": 0.0371 * INDEX,
    "steady at 0.2503": 0.2503 * INDEX,
    "up to a steady 2.37": np.cumsum(2.37 * ease(INDEX / 300)),
    "sweep from rest to 5": 2.5 * INDEX**2 / SAMPLES,
    "to and fro over 6 periods": 3 * (1 - np.cos(TURN * INDEX / 4000)),
    "to and fro at up to 1.3": 200 * (1 - np.cos(TURN * INDEX / 1000)),
    "30 periods between rests": 30 * ease((INDEX - 9000) / 2000),
}


def channels(position, seed, size=1.0, noise=NOISE):
    """Columns sin and cos, with `size` times 1 %, 3 % and 1 % of harmonics 2, 3 and 5."""
    random = np.random.default_rng(seed)
    start, *shifts = TURN * random.random(4)
    angle = TURN * position[:, None] + start + [0, TURN / 4]
    harmonics = sum(
        part * np.sin(number * angle + shift)
        for number, part, shift in zip((2, 3, 5), (0.01, 0.03, 0.01), shifts, strict=True)
    )
    return (
        np.sin(angle) + np.reshape(size, (-1, 1)) * harmonics + random.normal(0, noise, angle.shape)
    )


def save(folder, pairs):
    return write_wav(folder / "in.wav", *(0.5 * pairs.T))


@dataclass
class Tracked:
    text: str
    summary: str

    def error(self, truth, among=True):
        """Degrees rms about the mean, in the rows whose phase was measured."""
        rows = read_rows(self.text)
        measured = rows.trusted & ~rows.flagged("bridged") & among
        assert measured.mean() > 0.9
        return 360 * np.std((rows.position - truth)[measured])


def off_and_auto(path, *options):
    runs = (subnyq("track", path, *options, "--harmonics", mode) for mode in ("off", "auto"))
    return [Tracked(run.stdout, run.stderr) for run in runs]


def print_table(folder, seeds):
    for name, truth in MOTIONS.items():
        runs = [off_and_auto(save(folder, channels(truth, seed))) for seed in seeds]
        off, auto = np.array([[run.error(truth) for run in both] for both in runs]).T
        print(f"| {name} | {off.min():.2f}° to {off.max():.2f}° | {auto.max():.3f}° |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        print_table(Path(temporary), range(1000, 1005))
