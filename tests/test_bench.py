"""What `make bench` and `make soak` measure in cycles, on short runs. No clock time counts."""

import subprocess

import pytest
from conftest import BUILD

SLOW = ["cycles icebreaker", "cycles ulx3s", "rates 10000", "latency", "soak 50000"]


@pytest.mark.parametrize(
    "command",
    ["library_soak 20000000", *(pytest.param(line, marks=pytest.mark.slow) for line in SLOW)],
)
def test_measurement_holds(command):
    name, *arguments = command.split()
    subprocess.run([BUILD / "bench" / name, *arguments], timeout=1800, check=True)
