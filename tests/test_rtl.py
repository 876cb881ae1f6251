"""The gateware without its firmware: runs the programs of tests/rtl."""

import subprocess

import pytest
from conftest import BUILD, ROOT

BOARDS = sorted(path.name for path in (ROOT / "rtl/boards").iterdir())
ADCS = sorted(path.name for path in (ROOT / "rtl/adcs").iterdir())
SLOW = pytest.mark.slow
ONE_OF_EACH = [("icebreaker", "ad7476a"), ("ulx3s", "ad7380")]


def run_on_puppet(program, board, adc):
    library = BUILD / "rtl" / f"{board}-{adc}-puppet.so"
    subprocess.run([BUILD / "rtl" / program, library, adc], timeout=600, check=True)


@pytest.mark.parametrize("adc", ADCS)
@pytest.mark.parametrize("board", BOARDS)
def test_acquisition(board, adc):
    run_on_puppet("test_acquisition", board, adc)


@pytest.mark.parametrize(("board", "adc"), ONE_OF_EACH)
def test_system(board, adc):
    run_on_puppet("test_system", board, adc)


@pytest.mark.parametrize(
    "variant", [pytest.param([], id="rtl"), pytest.param(["netlist"], id="netlist", marks=SLOW)]
)
@pytest.mark.parametrize(("board", "adc"), ONE_OF_EACH)
def test_ram(board, adc, variant):
    command = [BUILD / "rtl/test_ram", BUILD / "rtl/ram_check.bin", board, adc, *variant]
    subprocess.run(command, timeout=1200, check=True)


@SLOW
def test_cordic_is_within_a_step_on_every_12_bit_pair():
    output = subprocess.check_output([BUILD / "rtl/sweep"], text=True, timeout=1200)
    pairs, different, worst_steps = map(float, output.split())
    assert pairs > 13_000_000
    assert different == 0
    assert worst_steps < 1
