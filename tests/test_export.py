"""`make export`: a copy of the folder works alone, and takes no name that a user may want."""

import re

import pytest
from conftest import BUILD, ROOT, subnyq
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
    ("top", "parameters", "message"),
    [
        ("subnyq_system", "CLOCK_MHZ=100", "from_18_to_80"),
        ("subnyq_system", "CLOCK_MHZ=25 HAS_UART=1", "multiple_of_3"),
        ("subnyq_ad7476a", "CLOCK_MHZ=183", "182_or_less"),
        ("subnyq_ad7380", "CLOCK_MHZ=145", "144_or_less"),
    ],
)
def test_an_impossible_clock_is_named(folder, top, parameters, message):
    with pytest.raises(AssertionError, match=message):
        lint("verilator", folder, top, parameters)


def ad7476a_frame_ticks(folder, **parameters):
    overrides = [f"-Pad7476a_bench.{name}={value}" for name, value in parameters.items()]
    bench = ROOT / "tests/export/ad7476a_bench.v"
    run(folder, "iverilog", "-g2012", "-o", "adc.vvp", *overrides, bench, "subnyq_ad7476a.v")
    return int(run(folder, "vvp", "adc.vvp"))


@pytest.mark.parametrize("mhz", range(35, 183, 35))
def test_the_ad7476a_reaches_its_full_rate_unless_told_not_to(folder, mhz):
    assert ad7476a_frame_ticks(folder, CLOCK_MHZ=mhz, ROUND_TRIP_NS=17) == mhz
    assert ad7476a_frame_ticks(folder, CLOCK_MHZ=mhz, FULL_RATE=0, ROUND_TRIP_NS=36) > mhz


@pytest.mark.parametrize("step_ticks", range(1, 8))
def test_the_ad7476a_leaves_36_ns_at_other_clocks(folder, step_ticks):
    for mhz in 26 * step_ticks - 25, 26 * step_ticks:
        full_rate = int(mhz % 35 != 0)
        ticks = ad7476a_frame_ticks(folder, CLOCK_MHZ=mhz, FULL_RATE=full_rate, ROUND_TRIP_NS=36)
        assert ticks == 34 * step_ticks


@pytest.mark.parametrize(("mhz", "most_ns"), [(70, 17), (24, 43)])
def test_the_ad7476a_has_the_stated_time_for_pads_and_wires(folder, mhz, most_ns):
    for round_trip_ns in 0, most_ns:
        ad7476a_frame_ticks(folder, CLOCK_MHZ=mhz, ROUND_TRIP_NS=round_trip_ns)
    with pytest.raises(AssertionError, match="is wrong"):
        ad7476a_frame_ticks(folder, CLOCK_MHZ=mhz, ROUND_TRIP_NS=most_ns + 1)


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
