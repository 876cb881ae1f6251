"""`make bitstream` builds both boards' bitstreams within timing, and refuses what it cannot."""

import json
import os
import subprocess
import sys

import pytest
from conftest import BUILD, ROOT


def make(*arguments):
    environment = {key: value for key, value in os.environ.items() if not key.startswith("MAKE")}
    return subprocess.run(
        ["make", *arguments], cwd=ROOT, env=environment, capture_output=True, text=True, check=False
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("board", "adc", "name", "preamble", "least_mhz"),
    [
        ("icebreaker", "ad7476a", "subnyq.bin", "7eaa997e", 24),
        ("ulx3s", "ad7380", "subnyq.bit", "ffffbdb3", 60),
    ],
)
def test_bitstream_builds_and_flashes(board, adc, name, preamble, least_mhz, tmp_path):
    (tmp_path / "flash").write_bytes(b"\xff" * (4 << 20))
    programmer = f"PROGRAMMER={sys.executable} tests/stand_in_programmer.py {tmp_path}"
    done = make("flash", f"BOARD={board}", f"ADC={adc}", programmer)
    assert done.returncode == 0, done.stdout + done.stderr
    bitstream = (BUILD / board / name).read_bytes()
    assert bytes.fromhex(preamble) in bitstream[:200]
    assert len(bitstream) < 0x200000
    flash = (tmp_path / "flash").read_bytes()
    assert 0 < flash.find(bitstream[200:]) <= 200
    assert flash[0x200000:].startswith((BUILD / "lib/subnyq/firmware.bin").read_bytes())
    # What has just been written must not pass for a bootloader.
    assert make("flash", "-o", "bitstream", f"BOARD={board}", programmer).returncode == 0

    clocks = json.loads((BUILD / board / "report.json").read_text())["fmax"].values()
    assert max(clock["constraint"] for clock in clocks) >= least_mhz
    assert all(clock["achieved"] >= clock["constraint"] for clock in clocks)


@pytest.mark.parametrize("choice", ["BOARD=arty", "ADC=ad9999", "OUTPUT=endat", "SIZE=13"])
def test_an_unknown_choice_is_named(choice):
    done = make("bitstream", choice)
    assert done.returncode != 0
    assert f"{choice} is not one of" in done.stderr


@pytest.mark.parametrize(("achieved", "status"), [(23.9, 1), (24.1, 0)])
def test_missed_timing_fails_the_build(achieved, status, tmp_path):
    report = tmp_path / "report.json"
    fmax = {"clock": {"achieved": achieved, "constraint": 24}}
    report.write_text(json.dumps({"utilization": {}, "fmax": fmax}))
    summary = [sys.executable, ROOT / "constraints/summary.py", "--clock-mhz=24", "--must-close=1"]
    assert subprocess.run([*summary, report], check=False).returncode == status
