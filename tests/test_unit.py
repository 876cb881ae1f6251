"""Runs each cmocka program of tests/unit and tests/firmware, built under ASan and UBSan."""

import subprocess

import pytest
from conftest import BUILD, ROOT

PROGRAMS = [
    f"{folder}/{source.stem}"
    for folder in ("unit", "firmware")
    for source in sorted((ROOT / "tests" / folder).glob("test_*.c"))
]


@pytest.mark.parametrize("name", PROGRAMS)
def test_unit(name, tmp_path):
    done = subprocess.run([BUILD / name], cwd=tmp_path, timeout=600, check=False)
    assert done.returncode == 0
