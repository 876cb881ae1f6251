"""Runs each command of docs/bench.md against the simulated board that the page starts."""

import os
import re
import shlex
import subprocess

import numpy as np
import pytest
from conftest import BUILD, ROOT, read_rows
from served import served


def test_the_walk_through(tmp_path):
    page = (ROOT / "docs/bench.md").read_text().replace("\\\n", " ")
    lines = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL)).splitlines()
    serve, name_port, *commands = lines
    assert serve.startswith("subnyq sim --serve ")
    assert name_port.startswith("export SUBNYQ_PORT=")

    printed = {}
    with served(*shlex.split(serve)[3:], cwd=tmp_path) as port:
        environment = {**os.environ, "SUBNYQ_PORT": port, "PATH": f"{BUILD}:{os.environ['PATH']}"}
        for command in commands:
            done = subprocess.run(
                ["sh", "-c", command],
                cwd=tmp_path,
                env=environment,
                capture_output=True,
                text=True,
                timeout=300,
                check=False,
            )
            assert done.returncode == 0, f"{command}: {done.stderr}"
            printed[command.split()[1]] = done.stdout
    assert {"monitor", "record", "get", "set", "zero", "home", "save"} <= set(printed)
    assert "status     ok" in printed["monitor"]
    assert commands[-1].startswith("subnyq get")
    assert "status=ok" in printed["get"]

    # The axis swings from 0 to 10 mm, and its mark, at 4 mm, was declared to be at 100 mm.
    move = read_rows((tmp_path / "move.csv").read_text())
    assert move.trusted.all()
    assert (move.position.min(), move.position.max()) == pytest.approx((0.096, 0.106), abs=20e-6)
    assert np.abs(move.velocity).max() == pytest.approx(2 * np.pi * 20 * 5e-3, rel=0.01)
    for picture in "move.png", "signal.png":
        assert (tmp_path / picture).read_bytes().startswith(b"\x89PNG")
    for name in "signal.csv", "burst.csv":
        replay = read_rows((tmp_path / name).read_text())
        assert replay.trusted.all()
        assert np.ptp(replay.position) == pytest.approx(0.01, abs=1e-6)
    assert (tmp_path / "flash.bin").exists()
