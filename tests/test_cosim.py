"""Runs the cmocka programs of tests/cosim. Those named test_slow_* belong to `make test-slow`."""

import subprocess

import pytest
from conftest import BUILD, ROOT

PROGRAMS = [
    pytest.param(path.stem, marks=[pytest.mark.slow] if path.match("test_slow_*") else [])
    for path in sorted((ROOT / "tests/cosim").glob("test_*.c"))
]


@pytest.mark.parametrize("name", PROGRAMS)
def test_cosim(name, tmp_path):
    subprocess.run([BUILD / "cosim" / name], cwd=tmp_path, timeout=1800, check=True)
