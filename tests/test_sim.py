"""`subnyq sim`, as a user runs it."""

import contextlib
import os
import re
import wave

import numpy as np
import pytest
from conftest import read_rows, shared_data, subnyq
from served import running

PAPER = ("--witness", "off", "--calibrate", "off")
BRIEF = ("--motion", "ramp:to=3e4,time=10ms")


def sim(*args, status=0):
    done = subnyq("sim", *args, status=status)
    return read_rows(done.stdout), done.stderr


def write_wav(path, rate, pairs):
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 2, rate, 0, "NONE", ""))
        file.writeframes(np.round(np.c_[pairs.imag, pairs.real]).astype("<i2").tobytes())


@pytest.mark.parametrize(
    "order", [pytest.param(n, marks=[] if n == 2 else [pytest.mark.slow]) for n in (1, 2, 3, 4)]
)
def test_the_interferometer_is_tracked_25_times_above_nyquist(order):
    stroke = shared_data("captures/interferometer_stroke.wav")
    paper = PAPER if order == 1 else ()
    rows, summary = sim("--capture", stroke, "--rate", "10kHz", "--order", order, *paper)
    assert len(rows.time) == 6500
    if order == 1:
        assert abs(rows.position[-1] - 20556.85) > 1000
        assert "MISCOUNTED" in summary
    else:
        assert rows.position[-1] == pytest.approx(20556.85, abs=0.25)
        assert "MISCOUNTED" not in summary


@pytest.mark.parametrize(
    ("board", "adc", "clock", "delay"),
    [
        ("icebreaker", "pmod-ad1", 24e6, 450.2e-9),
        ("icebreaker", "ad7380", 24e6, 6.4e-9),
        ("ulx3s", "ad7476a", None, 11.8e-9),
    ],
)
def test_time_is_true_and_power_up_contents_change_nothing(board, adc, clock, delay):
    run = ("--board", board, "--adc", adc, "--rate", "7kHz", "--order", 2, *PAPER, *BRIEF)
    rows, summary = sim(*run)
    clock = clock or float(re.search(r"at (\S+) MHz", summary)[1]) * 1e6
    time = np.arange(len(rows.time)) * round(clock / 7e3) / clock
    assert time[-1] <= 0.01 < time[-1] + time[1]
    assert np.abs(rows.time - time).max() <= 1e-9
    assert np.abs(rows.position - 1.5e6 * (time - delay) ** 2).max() < 5e-4
    scrambled, _ = sim(*run, "--power-up-seed", 7)
    assert np.array_equal(scrambled.position, rows.position)
    assert scrambled.flags == rows.flags


def test_the_summary_says_when_rows_are_thinned():
    rows, summary = sim(*BRIEF, "--rate", "100kHz", "--order", 3)
    stride = round((rows.time[1] - rows.time[0]) * 1e5)
    assert stride > 1
    assert float(re.search(r"one row in (\S+) samples", summary)[1]) == pytest.approx(
        stride, rel=0.05
    )
    assert "in the rows; it may be higher between them" in summary


def test_a_motion_file_is_followed_and_the_summary_tells_the_error(tmp_path):
    time = np.arange(41) * 0.5e-3
    metres = 0.25 + 2e-3 * np.sin(np.pi * time / 0.04) ** 4
    path = tmp_path / "move.csv"
    np.savetxt(path, np.c_[time, metres], delimiter=",", header="time_s,position_m", comments="")
    encoder = ("--encoder", "gain=1.1,phase=45deg", "--adc", "ad7476a", "--reverse", "on")
    rows, summary = sim("--motion", path, "--pitch", "20um", "--order", 3, *PAPER, *encoder)
    error = np.abs(rows.position + 2e-3 * np.sin(np.pi * rows.time / 0.04) ** 4).max()
    assert (rows.header[1], len(rows.time)) == ("position_m", 201)
    assert error == pytest.approx(20e-6 * 2 * (0.1 / 2.1) / (2 * np.pi), rel=0.05)
    assert float(re.search(r"at most (\S+) nm", summary)[1]) == pytest.approx(error * 1e9, rel=0.02)


def test_a_capture_that_mostly_rests_is_centred_on_its_circle(tmp_path):
    time = np.arange(10000) / 500e3
    periods = 1.3 * np.sin(np.pi / 2 * np.clip((time - 0.016) / 0.003, 0, 1)) ** 2
    write_wav(tmp_path / "in.wav", 500000, 9000 - 4000j + 3000 * np.exp(2j * np.pi * periods))
    rows, _ = sim("--capture", tmp_path / "in.wav", "--rate", "10kHz", "--order", 2, *PAPER)
    assert np.abs(rows.position - periods[::50]).max() < 0.003


@pytest.mark.parametrize(
    ("light", "options", "span"),
    [
        ([1, 1, 1, 1, 1, 1], (), None),
        ([1, 1, 1, 0.55, 0.55, 0.55], (), (6.5, 10)),
        ([1, 1, 1, 0.55, 0.55, 1], (), (6.5, 8.5)),
        ([1, 1, 1, 1, 1, 1], ("--centre", "0,0"), (0, 10)),
    ],
)
def test_a_capture_is_no_reference_and_a_ring_off_the_origin_is_told(
    tmp_path, light, options, span
):
    time = np.arange(2000) / 200e3
    level = np.interp(time * 1e3, [0, 3, 6.4, 6.6, 8.4, 8.6], light)
    ring = 1 + 1j + 0.8 * np.exp(2j * np.pi * 4000 * time)
    write_wav(tmp_path / "in.wav", 200000, 15000 * level * ring)
    run = ("--capture", tmp_path / "in.wav", "--rate", "10kHz", "--adc", "ad7476a", *options)
    _, summary = sim(*run, status=None)
    assert "only plain unwrapping of the capture" in summary
    told = re.search(r"off the origin .* between (\S+) m?s and (\S+) ms", summary)
    assert bool(told) == bool(span)
    if span:
        assert tuple(map(float, told.groups())) == pytest.approx(span, abs=0.3)


def test_noise_at_rest_is_no_ring_off_the_origin(tmp_path):
    periods = np.clip(np.arange(200000) / 50, 0, 20.1)
    noise = np.random.default_rng(1).normal(0, 0.02, (len(periods), 2)) @ [1, 1j]
    write_wav(tmp_path / "in.wav", 200000, 15000 * (np.exp(2j * np.pi * periods) + noise))
    _, summary = sim("--capture", tmp_path / "in.wav", "--rate", "10kHz", "--duration", "1ms")
    assert "off the origin" not in summary


def test_light_offset_hum_and_crosstalk_reach_the_phase():
    faults = ("--encoder", "hum=3%,hum-frequency=400Hz,crosstalk=5%", "--adc", "ad7476a")
    events = ("light:at=1ms,to=0.9", "smudge:at=3ms,for=2ms,to=0.9", "offset:at=5.55ms,by=5%")
    rest = ("--motion", "ramp:to=0,time=7ms", "--rate", "10kHz", "--order", 1, *PAPER)
    rows, _ = sim(*rest, *faults, *(word for event in events for word in ("--event", event)))
    time = rows.time
    light = np.interp(time, [1e-3, 2e-3], [1, 0.9])
    light *= 1 - 0.1 * np.sin(np.pi * np.clip((time - 3e-3) / 2e-3, 0, 1)) ** 2
    sin = (light - 1) / 0.8 + 0.05 * (time > 5.55e-3)
    cos = light + sin
    hum = 0.03 * np.sin(2 * np.pi * 400 * time)
    phase = np.arctan2(sin + 0.05 * cos + hum, cos + 0.05 * sin + hum) / (2 * np.pi)
    assert np.abs(rows.position - (phase - phase[0])).max() < 1e-3


def test_an_unplugged_encoder_ends_lost_and_the_seed_moves_the_noise():
    noisy = (*BRIEF, "--encoder", "noise=1%", "--event", "unplug:at=6ms")
    rows, summary = sim(*noisy, status=3)
    assert not rows.flagged("lost")[:60].any()
    assert "lost" in summary
    other, _ = sim(*noisy, "--seed", 1, status=3)
    assert 1e-3 < np.std(other.position[:60] - rows.position[:60]) < 4e-3


def test_traces_latches_and_the_progress_bar(tmp_path):
    pins, trace, latches = tmp_path / "pins.vcd", tmp_path / "all.fst", tmp_path / "latches.csv"
    files = ("--pins", pins, "--trace", trace, "--latches", latches)
    move = ("--motion", "ramp:to=6e3,time=2ms", "--rate", "10kHz", "--order", 2, *PAPER)
    terminal, screen = os.openpty()
    with running("sim", *move, *files, "--event", "trigger:at=1.23ms", stderr=screen) as run:
        assert run.wait() == 0
    os.close(screen)
    shown = b""
    with contextlib.suppress(OSError):
        while True:
            shown += os.read(terminal, 4096)
    os.close(terminal)
    assert re.search(rb"\r\[#+ *\] +\d+ %", shown)
    assert trace.stat().st_size > 10000

    time, position, _ = latches.read_text().splitlines()[1].split(",")
    assert float(time) == pytest.approx(1.23e-3, abs=1e-7)
    assert float(position) == pytest.approx(1.5e6 * 1.23e-3**2, abs=0.01)

    head, body = pins.read_text().split("$enddefinitions $end")
    codes = {name: code for code, name in re.findall(r"\$var wire 1 (\S+) (\S+)", head)}
    assert {"out_a", "out_b", "out_z", "fault", "uart_tx"} <= set(codes)
    instants = [part.split() for part in body.split("#")[1:]]
    falls = [int(words[0]) for words in instants if "0" + codes["adc_cs_n"] in words]
    assert falls[:21] == list(range(0, 2000001, 100000))


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("", 2, "--motion or --capture"),
        ("--motion ramp --capture old.csv", 2, "--motion or --capture"),
        ("--motion ramp --speed 3", 2, "--speed"),
        ("--motion profile3", 2, "profile1, profile2, ramp, sine, scurve"),
        ("--motion profile1:to=3", 2, "'to'"),
        ("--motion ramp:speed=3", 2, "from, to, time"),
        ("--motion ramp:to", 2, "to needs a value"),
        ("--motion ramp:to=2m/s", 2, "--pitch"),
        ("--motion ramp:time=0", 2, "above zero"),
        ("--motion ramp:time=1e30", 2, "too long"),
        ("--motion sine:frequency=3mm", 2, "'mm'"),
        ("--motion ramp --order 9", 2, "--order"),
        ("--motion ramp --order 0", 2, "--order"),
        ("--motion ramp --rate 10kg", 2, "'kg'"),
        ("--motion ramp --rate 1Hz", 2, "lowest"),
        ("--motion ramp --rate 5MHz", 2, "the highest is"),
        ("--motion ramp --rate 1kHz --period 1ms", 2, "not both"),
        ("--motion ramp --pitch 1mm --lines 100", 2, "not both"),
        ("--motion ramp --board arty", 2, "icebreaker"),
        ("--motion ramp --adc ads8354", 2, "ad7380, ad7476a, pmod-ad1"),
        ("--motion ramp --encoder noise=-1", 2, "negative"),
        ("--motion ramp --encoder mark-width=1", 2, "mark=POSITION"),
        ("--motion ramp --event quake:at=1", 2, "'quake'"),
        ("--motion ramp --event trigger:every=1us", 2, "longer than"),
        ("--motion ramp --event light:every=1s", 2, "happens once"),
        ("--motion ramp --event smudge:to=-1", 2, "negative"),
        ("--motion ramp --encoder hum-frequency=0", 2, "above zero"),
        ("--capture old.csv --event spike", 2, "only 'trigger'"),
        ("--capture absent.wav", 1, "absent.wav"),
        ("--motion absent.csv --pitch 1mm", 1, "absent.csv"),
        ("--motion old.csv --pitch 1mm", 1, "old.csv"),
        ("--motion ramp --flash old.csv", 1, "not a flash file"),
        ("--motion ramp --firmware absent.bin", 1, "absent.bin"),
        ("--motion ramp --pins absent/pins.vcd", 1, "absent/pins.vcd"),
        ("--serve", 2, "--serve writes no results"),
    ],
)
def test_a_mistake_is_named_and_changes_no_file(options, status, cause, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "old.csv", "out.csv":
        (tmp_path / name).write_text("precious")
    assert cause in subnyq("sim", *options.split(), "--out", "out.csv", status=status).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"] * 2
