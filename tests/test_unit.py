"""Runs each cmocka program of tests/unit, built under ASan and UBSan."""

import subprocess

import pytest
from conftest import BUILD, ROOT


@pytest.mark.parametrize("name", sorted(p.stem for p in (ROOT / "tests/unit").glob("test_*.c")))
def test_unit(name, tmp_path):
    done = subprocess.run([BUILD / "unit" / name], cwd=tmp_path, timeout=600, check=False)
    assert done.returncode == 0
