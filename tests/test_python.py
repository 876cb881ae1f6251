"""The Python package's `unwrap` and `track`, from the wheel that `make wheel` builds."""

import re
import sys
import threading
import time
import warnings

import numpy as np
import pytest
import subnyq
from conftest import ROOT, read_rows
from conftest import subnyq as command

pytestmark = pytest.mark.filterwarnings("error")

TAU = 2 * np.pi
SAMPLES = 4000
# From rest to 9 periods a sample and back, with rests at both ends.
STROKE = np.cumsum(9 * np.sin(np.pi * np.clip(np.arange(SAMPLES) / 3000 - 0.15, 0, 1)) ** 2) + 0.3
NOISE = np.random.default_rng(1).normal(0, 0.002, (2, SAMPLES))
PHASE = TAU * (STROKE + NOISE[0])
SIN, COS = 2.5 + np.sin(TAU * STROKE) + NOISE[0], 2.4 + 0.9 * np.cos(TAU * STROKE + 0.1) + NOISE[1]


def wrapped(phase):
    return (phase + np.pi) % TAU - np.pi


@pytest.mark.parametrize("order", ["auto", 2, 3, np.int8(4)])
def test_unwrap_adds_whole_periods_and_nothing_else(order):
    given = wrapped(PHASE)
    result = subnyq.unwrap(given, order=order)
    assert np.array_equal(result, given + np.rint((PHASE - given) / TAU) * TAU)


@pytest.mark.parametrize("order", ["auto", 1, 3])
@pytest.mark.parametrize("offset", [0, -3.1, 6.2, -1e6])
def test_below_nyquist_it_is_numpy_unwrap(order, offset):
    given = wrapped(PHASE / 100) + offset + TAU * (np.arange(SAMPLES) % 5)
    assert subnyq.unwrap(given, order=order) == pytest.approx(np.unwrap(given), abs=1e-8, rel=0)


@pytest.mark.parametrize(
    ("given", "period"),
    [
        (np.random.default_rng(2).uniform(-9, 9, 300_000), TAU),
        (np.random.default_rng(3).integers(-9, 9, 3000), 4),
        (np.arange(99) % 2 * (np.pi + 1e-9), TAU),
    ],
    ids=["noise", "ties", "near ties"],
)
def test_order_1_is_numpy_unwrap_even_at_half_a_period(given, period):
    with pytest.warns(subnyq.CountWarning):
        result = subnyq.unwrap(given, period=period, order=1)
    assert np.abs(result - np.unwrap(given, period=period)).max() < 1e-6


@pytest.mark.parametrize("axis", [0, 1, -1])
def test_any_axis_and_layout(axis):
    truth = np.moveaxis(np.array([[1, -1, 0.5], [0.1, 0, -0.7]])[..., None] * PHASE, -1, axis)
    for given in [wrapped(truth), np.asfortranarray(wrapped(truth)), wrapped(truth).tolist()]:
        assert np.abs(subnyq.unwrap(given, axis) - truth).max() < 1e-9
    assert np.allclose(subnyq.unwrap(np.repeat(wrapped(PHASE), 2)[::2]), PHASE)


@pytest.mark.parametrize("kind", ["f2", "f4", ">f8", np.longdouble])
def test_any_float_type_keeps_its_precision(kind):
    given = wrapped(PHASE.astype(np.longdouble)).astype(kind)
    result = subnyq.unwrap(given)
    assert result.dtype == np.promote_types(kind, np.float64)
    assert np.array_equal(result, given + np.rint((PHASE - given) / TAU).astype(result.dtype) * TAU)


def test_other_periods_and_whole_numbers():
    assert np.allclose(subnyq.unwrap(STROKE * 360 % 360, period=360), STROKE * 360)
    counts = np.rint(STROKE * 4096).astype(np.int64)
    for given, offset in [((counts % 4096).astype(np.uint16), 0), (counts % 4096 + 2**60, 2**60)]:
        result = subnyq.unwrap(given, period=4096)
        assert result.dtype == np.int64 and np.array_equal(result, counts + offset)
    assert np.array_equal(subnyq.unwrap(np.int8([100, -106, -56]), period=256), [100, 150, 200])


@pytest.mark.parametrize("order", ["auto", 1, 3, 8])
def test_short_and_empty_lanes(order):
    for shape in [(0,), (1,), (2,), (3,), (0, 5), (5, 0), (4, 1)]:
        assert np.array_equal(subnyq.unwrap(np.full(shape, 5.0), order=order), np.full(shape, 5.0))
    assert np.isnan(subnyq.unwrap([np.nan] * 3, order=order)).all()


@pytest.mark.parametrize("order", ["auto", 2, 3])
def test_nan_is_a_dropout(order):
    missing = np.isin(np.arange(SAMPLES), [0, 1, 1023, 1500, 1501, 1502, 1503, 2500, SAMPLES - 1])
    given = np.where(missing, np.nan, wrapped(PHASE))
    given[2500] = np.inf
    result = subnyq.unwrap(given, order=order)
    assert np.array_equal(np.isnan(result), missing)
    assert np.allclose(result[~missing], PHASE[~missing], rtol=0)
    masked = subnyq.unwrap(np.ma.array(np.nan_to_num(given), mask=missing), order=order)
    assert np.array_equal(masked.mask, missing) and np.array_equal(
        masked[~missing], result[~missing]
    )


@pytest.mark.parametrize("order", ["auto", 3])
def test_a_doubtful_count_is_pointed_out(order):
    lanes = np.array([wrapped(PHASE)] * 3)
    lanes[1, 1000:1800] = np.nan
    lanes[2, 2000:] = np.random.default_rng(4).uniform(-np.pi, np.pi, 2000)
    with pytest.warns(subnyq.CountWarning, match=r"1\d\d\d of lane \(1,\) \(2 of 3") as told:
        assert np.allclose(subnyq.unwrap(lanes, order=order)[0], PHASE)
    assert told[0].filename == __file__


def test_an_order_that_is_too_low_is_pointed_out():
    with pytest.warns(subnyq.CountWarning, match="order 1"):
        subnyq.unwrap(wrapped(PHASE), order=1)


@pytest.mark.parametrize("order", range(1, 9))
def test_a_steady_start_is_right_or_pointed_out(order):
    for speed in np.arange(-0.495, 0.5, 0.01):
        truth = TAU * speed * np.arange(12)
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            is_right = np.allclose(subnyq.unwrap(wrapped(truth), order=order), truth)
        assert is_right or (told and order > 3)
        assert not told or abs(speed) > 0.02


def test_auto_takes_the_speed_from_a_later_rest():
    given = wrapped(PHASE[2000:])
    assert np.allclose(subnyq.unwrap(given) - given[0], PHASE[2000:] - PHASE[2000])


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"pitch": 20e-6, "order": 3, "reverse": True},
        {"lines": 2048, "row_rate": "1kHz", "bandwidth": 400},
        {"pitch": "316.4nm", "from_": 0.03, "to": "70ms", "start_speed": 0.116},
        {"centre": (2.5, "2400mV"), "calibrate": False, "origin": "phase"},
    ],
    ids=lambda options: "-".join(options),
)
def test_track_equals_the_command(options, tmp_path):
    np.save(tmp_path / "pair.npy", np.c_[SIN, COS])
    spelt = {True: "on", False: "off", (2.5, "2400mV"): "2.5,2400mV"}
    words = [
        word
        for name, value in options.items()
        for word in ("--" + name.strip("_").replace("_", "-"), spelt.get(value, value))
    ]
    rows = read_rows(command("track", tmp_path / "pair.npy", "--file-rate", 5e4, *words).stdout)
    result = subnyq.track(SIN, COS, 5e4, **options)
    assert rows.header[1] == f"position_{result.unit}" and len(result) == len(rows.time) > 50
    step = {"m": 20e-6, "rev": 1 / 2048, "periods": 1}[result.unit] / 65536
    for power, name in enumerate(["position", "velocity", "acceleration"]):
        assert np.abs(getattr(result, name) - getattr(rows, name)).max() < step * 5e4**power / 10
    assert np.abs(result.time - rows.time).max() < 1e-12
    assert np.array_equal(result.trusted, rows.trusted)
    assert [names_of(flags) for flags in result.flags] == rows.flags


def names_of(flags):
    return {flag.name.lower().replace("_", "-") for flag in subnyq.Flag if flags & flag}


def test_flags_and_version_are_those_of_the_command():
    names = re.findall(r'"([a-z-]+)"', (ROOT / "sw/lib/protocol/flags.c").read_text())
    assert [names_of(1 << bit) for bit in range(len(subnyq.Flag))] == [{name} for name in names]
    assert subnyq.__version__ in command("--version").stdout


def test_track_says_what_fixed_the_speed():
    fast, travel = slice(1900, 2000), STROKE[1999] - STROKE[1900]
    given = subnyq.track(SIN[fast], COS[fast], 1, start_speed=9)
    assert given.speed_basis == "given" and given.position[-1] == pytest.approx(travel, abs=0.01)
    assert subnyq.track(SIN[1900:], COS[1900:], 1).speed_basis == "rest"
    steady = np.arange(500.0)
    assert subnyq.track(np.sin(steady), np.cos(steady), 1).speed_basis == "assumed"


def test_track_takes_codes_and_dropouts():
    codes = np.rint(np.c_[SIN, COS] * 1000).astype(np.uint16)
    dropped = np.where(np.arange(SAMPLES) // 3 == 500, np.nan, SIN)
    for result in subnyq.track(*codes.T, "50kHz"), subnyq.track(dropped, COS[:, None], 50_000):
        assert result.trusted.mean() > 0.99
        assert np.abs(result.position - (STROKE - STROKE[0]))[result.trusted].max() < 0.01
    assert result.flags[1501] & subnyq.Flag.NO_SIGNAL


def test_a_lost_track_is_pointed_out(capfd):
    with pytest.warns(subnyq.CountWarning, match=r"lost from 0\.0\d+ s"):
        result = subnyq.track(SIN, COS, 5e4, max_speed=2e5)
    assert result.trusted[100] and not result.trusted[-1]
    with pytest.warns(subnyq.SubnyqWarning) as told:
        assert not subnyq.track(SIN, SIN, 5e4).trusted.any()
    assert "no circle" in str(told[0].message) and capfd.readouterr() == ("", "")


BAD_CALLS = {
    "real numbers, not complex": (TypeError, lambda: subnyq.unwrap([1j, 2])),
    "real numbers, not <U1": (TypeError, lambda: subnyq.unwrap(["a"])),
    "one dimension": (ValueError, lambda: subnyq.unwrap(1.0)),
    "axis 2 is out of bounds": (ValueError, lambda: subnyq.unwrap(PHASE, 2)),
    "axis must be an integer": (TypeError, lambda: subnyq.unwrap(PHASE, np.pi)),
    "period must be positive": (ValueError, lambda: subnyq.unwrap(PHASE, period=0)),
    "finite, not nan": (ValueError, lambda: subnyq.unwrap(PHASE, period=np.nan)),
    "period must be a real": (TypeError, lambda: subnyq.unwrap(PHASE, period="1")),
    "1e.300, which is too many": (ValueError, lambda: subnyq.unwrap([0, 1e300])),
    "not 9": (ValueError, lambda: subnyq.unwrap(PHASE, order=9)),
    "not 2.5": (ValueError, lambda: subnyq.unwrap(PHASE, order=2.5)),
    r"\(4000,\) and \(3999,\)": (ValueError, lambda: subnyq.track(SIN, COS[1:], 1)),
    r"\(2, 4000\)": (ValueError, lambda: subnyq.track([SIN] * 2, [COS] * 2, 1)),
    "two or more": (ValueError, lambda: subnyq.track([], [], 1)),
    "^rate: ": (ValueError, lambda: subnyq.track(SIN, COS, -1)),
    "^rate: 'nan'": (ValueError, lambda: subnyq.track(SIN, COS, np.nan)),
    "rate must be a number": (TypeError, lambda: subnyq.track(SIN, COS, None)),
    "pitch: unknown unit 'kg'": (ValueError, lambda: subnyq.track(SIN, COS, 1, pitch="5 kg")),
    "pitch or lines": (ValueError, lambda: subnyq.track(SIN, COS, 1, pitch=1, lines=1)),
    "null character": (ValueError, lambda: subnyq.track(SIN, COS, 1, pitch="1\0mm")),
    "named max_sped": (ValueError, lambda: subnyq.track(SIN, COS, 1, max_sped=1)),
    "named abz": (ValueError, lambda: subnyq.track(SIN, COS, 1, abz=16)),
}


@pytest.mark.parametrize("cause", BAD_CALLS)
def test_bad_input_names_its_cause(cause):
    kind, call = BAD_CALLS[cause]
    with pytest.raises(kind, match=cause):
        call()


def test_wild_values_give_a_result_or_an_exception():
    warnings.simplefilter("ignore", subnyq.SubnyqWarning)
    random = np.random.default_rng(5)
    wild = [0, 1, -1, np.nan, np.inf, -np.inf, 1e308, -1e308, 1e-320, 1e19, np.pi]
    for _ in range(150):
        length = random.choice([2, 3, 17, 1024, 1100])
        pair = random.choice(random.choice(wild, 3), (2, length))
        pair = np.where(
            random.random(length) < random.choice([0, 0.9]), [SIN[:length], COS[:length]], pair
        )
        order = ["auto", 1, 3, 8][random.integers(4)]
        try:
            phases = subnyq.unwrap(pair, order=order)
        except ValueError as error:
            assert "too many periods" in str(error) and (np.abs(pair) >= 1e19).any()
        else:
            assert np.array_equal(np.isfinite(phases), np.isfinite(pair))
        try:
            result = subnyq.track(*pair, 10 ** random.uniform(-5, 12), order=order)
        except ValueError as error:
            assert str(error)
        else:
            assert len(result) == length and np.isfinite(result.position).all()


@pytest.mark.parametrize("name", ["unwrap", "track"])
def test_other_threads_run_during_a_call(name):
    """With no switches by time, this thread runs only where the other gives up the GIL."""
    phase = np.linspace(0, 9e4, 1_000_000)
    arguments = {"unwrap": (wrapped(phase),), "track": (np.sin(phase), np.cos(phase), 1e6)}[name]
    worker = threading.Thread(target=getattr(subnyq, name), args=arguments)
    seen_in, interval = set(), sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        worker.start()
        while frame := sys._current_frames().get(worker.ident):
            seen_in.add(frame.f_code.co_name)
            time.sleep(1e-4)
    finally:
        sys.setswitchinterval(interval)
    assert "call" in seen_in
