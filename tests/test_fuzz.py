"""A short, seeded run of every fuzzing harness. `make fuzz` runs them for long."""

import subprocess

import pytest
from conftest import BUILD, ROOT

NAMES = sorted(path.stem.removeprefix("fuzz_") for path in (ROOT / "tests/fuzz").glob("fuzz_*.c"))


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_harness_survives(name, tmp_path):
    seeds = [folder for folder in [ROOT / "tests/fuzz/seeds" / name] if folder.exists()]
    options = ["-seed=1", "-runs=2000", "-max_total_time=10", "-close_fd_mask=3"]
    command = [BUILD / "fuzz" / f"fuzz_{name}", *options, tmp_path, *seeds]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr[-4000:]
