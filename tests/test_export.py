"""`make export`: a copy of the folder works alone, and takes no name that a user may want."""

import re

import pytest
from conftest import BUILD, subnyq
from exported import LINTS, TOPS, copy_export, lint, run


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return copy_export(tmp_path_factory.mktemp("export"))


def test_every_module_and_macro_is_prefixed(folder):
    text = "".join(path.read_text() for path in folder.rglob("subnyq*.v*"))
    names = re.findall(r"^\s*(?:module|`define)\s+(\w+)", text, re.MULTILINE)
    assert len(names) > 200
    assert [name for name in names if not name.lower().startswith("subnyq_")] == []


@pytest.mark.parametrize(("top", "parameters"), LINTS)
def test_lint(folder, top, parameters):
    lint("verilator", folder, top, parameters)


@pytest.mark.parametrize("top", TOPS)
def test_icarus_elaborates(folder, top):
    files = ["-f", "subnyq.f", "user.v"]
    run(folder, "iverilog", "-g2005", "-o", f"{top}.vvp", *files, "-s", top, "-s", "user")


@pytest.mark.parametrize(
    ("parameters", "message"),
    [("CLOCK_MHZ=100", "from_18_to_80"), ("CLOCK_MHZ=25 HAS_UART=1", "multiple_of_3")],
)
def test_an_impossible_clock_is_named(folder, parameters, message):
    with pytest.raises(AssertionError, match=message):
        lint("verilator", folder, "subnyq_system", parameters)


def test_the_driver_and_tracker_compile(folder):
    sources = [*folder.glob("sw/*.c"), *folder.glob("sw/tracker/*.c")]
    flags = ["-std=c11", "-Wall", "-Wextra", "-Werror", "-fPIC", "-shared", "-Wl,--no-undefined"]
    run(folder, "cc", *flags, *sources, "-o", "driver.so")


def test_preload_refuses_a_bad_setting(tmp_path):
    done = subnyq("preload", "--order", 9, "--out", tmp_path / "settings.hex", status=2)
    assert "from 1 to 8" in done.stderr
    assert not list(tmp_path.iterdir())


def play(tmp_path, settings, scenario, *more):
    """Runs tests/export/system_bench.v from random power-up contents."""
    subnyq("preload", *settings.split(), "--out", tmp_path / "settings.hex")
    (tmp_path / "subnyq_firmware.hex").symlink_to(BUILD / "export/subnyq_firmware.hex")
    random = ["+verilator+rand+reset+2", "+verilator+seed+1"]
    output = run(tmp_path, BUILD / "system-bench/bench", f"+scenario={scenario}", *random, *more)
    assert "passed" in output
    return output


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "rate", "sign"),
    [("", 100e3, 1), ("--rate 50kHz --reverse on", 50e3, -1), ("--rate 10kHz", 10e3, 1)],
)
def test_the_port_gives_every_sample(tmp_path, settings, rate, sign):
    output = play(tmp_path, settings, "track", f"+period={48e6 / rate:.0f}", f"+sign={sign}")
    steps_per_sample = int(re.search(r"velocity at most (\d+)", output)[1])
    peak_acceleration = 120e3 * 3.1416 / 20e-3
    lag = steps_per_sample / 65536 * rate / peak_acceleration
    assert lag < 250e-6
    soonest, latest = map(int, re.search(r"valid from (\d+) to (\d+)", output).groups())
    assert soonest == 32
    assert latest < 100


@pytest.mark.slow
@pytest.mark.parametrize(
    "scenario", ["dropout", "zero_and_restart", "home", "missing_result", "stray_sync", "late_sync"]
)
def test_the_port_is_right_or_says_so(tmp_path, scenario):
    play(tmp_path, "", scenario)


@pytest.mark.slow
def test_refused_settings_are_lost_until_zeroed(tmp_path):
    play(tmp_path, "--rate 5MHz", "refused")


@pytest.mark.slow
def test_the_judge_sees_a_wrong_direction(tmp_path):
    with pytest.raises(AssertionError, match="but truly at"):
        play(tmp_path, "--reverse on", "track")
