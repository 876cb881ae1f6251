"""Shared by every test file: `from conftest import subnyq, read_rows, shared_data`."""

import csv
import io
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / os.environ.get("SUBNYQ_BUILD", "build")
SUBNYQ = BUILD / "subnyq"
os.environ.pop("SUBNYQ_PORT", None)  # no test may reach a real board


def subnyq(*args, status=0, timeout=600):
    """Runs the command and checks its exit status, unless `status` is None."""
    done = subprocess.run(
        [SUBNYQ, *map(str, args)], capture_output=True, text=True, timeout=timeout, check=False
    )
    assert status is None or done.returncode == status, done.stderr
    return done


@dataclass
class Rows:
    header: list
    time: np.ndarray
    position: np.ndarray
    velocity: np.ndarray
    acceleration: np.ndarray
    flags: list  # a set of names for each row, empty for `ok`

    def flagged(self, *names):
        return np.array([bool(flags & set(names)) for flags in self.flags])

    @property
    def trusted(self):
        return ~self.flagged("unsure", "lost")


def read_rows(text):
    """Parses results in the product's CSV format."""
    header, *lines = csv.reader(io.StringIO(text))
    numbers = np.array([line[:4] for line in lines], dtype=float).reshape(-1, 4)
    return Rows(header, *numbers.T, [set(line[4].split("|")) - {"ok"} for line in lines])


def shared_data(name):
    """A measured file that may not be redistributed. Skips the test where it is absent."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"measured data ../shared/data/{name} is absent")
    return path
