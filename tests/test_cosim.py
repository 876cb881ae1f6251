"""Runs the cmocka programs of tests/cosim. Those named test_slow_* belong to `make test-slow`."""

import subprocess

import pytest
from conftest import BUILD, ROOT

# These take minutes each, so they run side by side.
NETLISTS = ["test_slow_netlist test_ulx3s", "test_slow_netlist test_icebreaker"]
WHOLE = sorted(path.stem for path in (ROOT / "tests/cosim").glob("test_*.c"))
COMMANDS = [
    pytest.param(line, marks=[pytest.mark.slow] if line.startswith("test_slow_") else [])
    for line in NETLISTS + [name for name in WHOLE if name != "test_slow_netlist"]
]


@pytest.mark.parametrize("command", COMMANDS)
def test_cosim(command, tmp_path):
    name, *arguments = command.split()
    subprocess.run([BUILD / "cosim" / name, *arguments], cwd=tmp_path, timeout=1800, check=True)
