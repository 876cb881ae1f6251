"""Saved files give the clean result, or a message that names the cause."""

import json
import subprocess

import numpy as np
import pytest
import saved_files as saved
from conftest import SUBNYQ, read_rows, shared_data, subnyq
from saved_files import BODY, HEADER, IN_MS, INDEXED, PAIRS, PLAIN, rows, save


def info(*args):
    return json.loads(subnyq("info", "--json", *args).stdout)


def assert_tracks(*args, sign=1):
    result = read_rows(subnyq("track", "--order", 2, "--calibrate", "off", *args).stdout)
    assert result.time == pytest.approx(np.arange(saved.SAMPLES) / saved.RATE, abs=1e-9)
    assert result.position == pytest.approx(sign * saved.POSITIONS, abs=1e-3)


@pytest.mark.parametrize("shape", saved.SHAPES)
def test_shape(shape, tmp_path):
    assert_tracks(save(tmp_path / "in.csv", saved.SHAPES[shape]))


@pytest.mark.parametrize("shape", saved.FILE_PAIRS)
def test_one_file_for_each_channel(shape, tmp_path):
    sin, cos = saved.FILE_PAIRS[shape]
    assert_tracks(save(tmp_path / "sin", sin), save(tmp_path / "cos", cos))


@pytest.mark.parametrize(
    ("name", "samples", "rate", "channels"),
    [
        ("rigol_ds2072a.csv", 1400, 200e3, ["CH1", "CH2"]),
        ("tektronix_mdo4104c.csv", 5000, 50e6, ["CH1", "CH2"]),
        ("keysight_mso7034a.csv", 999, 500e3, ["1", "2"]),
        ("labview.lvm", 10, 25600, ["Excitation (Trigger)", "Response (Trigger)"]),
    ],
)
def test_real_export(name, samples, rate, channels):
    read = info(shared_data(f"exports/{name}"))
    assert (read["samples"], read["rate_hz"], read["channels"]) == (samples, rate, channels)


def with_line(number, text, original=PLAIN):
    lines = original.splitlines()
    lines[number - 1 : number] = text.splitlines()
    return "\n".join(lines) + "\n"


FAULTS = {
    "empty": ("", "empty"),
    "header only": (HEADER, "no samples"),
    "one sample": (HEADER + "0,1,0\n", "only one sample"),
    "binary": (bytes(range(256)) * 9, "binary"),
    "workbook": (b"PK\3\4" + bytes(40), "workbook"),
    "broken wav": (b"RIFF\0\0\0\0WAVEjunk", "WAV"),
    "one channel": ("t,a\n" + rows("{t:.5f},{s:.5f}"), "one channel"),
    "gap": (with_line(50, ""), "line 50: a gap"),
    "gap at the start": (with_line(3, ""), "line 3: a gap"),
    "gap at the end": (with_line(120, ""), "line 120: a gap"),
    "gap without a header": (with_line(50, "", BODY), "line 50: a gap"),
    "gap in an index": ("dt,2e-5\n" + with_line(50, "", INDEXED), "line 51: a gap"),
    "gap in an index before coarse times": (
        with_line(50, "", "Rate: 50000\nn,time_s,a,b\n" + rows("{i},{t:.3f},{s:.5f},{c:.5f}")),
        "line 50: a gap: the index in column 1 steps by 2",
    ),
    "gap in an index after coarse times": (
        with_line(50, "", "Rate: 50000\ntime_s,n,a,b\n" + rows("{t:.3f},{i},{s:.5f},{c:.5f}")),
        "line 50: a gap: the index in column 2 steps by 2",
    ),
    "gap of one last digit": (
        with_line(50, "", "t_ms,a,b\n" + INDEXED),
        "line 50: a gap",
    ),
    "repeat": (with_line(50, "0.00096,0,1\n0.00096,0,1"), "line 51: the time repeats"),
    "second table": (PLAIN + "\n" + PLAIN, "line 124: the time goes back"),
    "jitter": (
        with_line(50, "0.0009650,0,1", HEADER + rows("{t:.7f},{s:.5f},{c:.5f}")),
        "line 50: uneven",
    ),
    "row without values": (with_line(50, "0.00096,,"), "line 50: a gap"),
    "missing value": (with_line(50, "0.00096,,1"), "line 50: the value in column 2 is missing"),
    "damaged first row": (with_line(2, "0.00000,?,1"), "line 2: '?'"),
    "damaged last row": (with_line(121, "0.00238,0.1"), "line 121: the value in column 3"),
    "not a number": (with_line(50, "0.00096,NaN,1"), "line 50: 'NaN'"),
    "over range": (with_line(50, "0.00096,9.9E+37,1"), "line 50: '9.9E+37'"),
    "cut within a number": (PLAIN[:-4], "line 121: the file is cut short"),
    "extra number": (with_line(50, "0.00096,0,5,1"), "line 50 has more numbers"),
    "commas twice over": (saved.commas(PLAIN), "decimal mark"),
    "mixed marks": (with_line(50, "0.00096;0,5;1", PLAIN.replace(",", ";")), "line 50: '0,5'"),
    "thousands": ("t;a;b\n" + rows("{t:.5f};{us:,.0f};{cm:.0f}"), "thousands"),
    "no rate": ("sin,cos\n" + PAIRS, "no time column"),
    "index only": ("n,sin,cos\n" + INDEXED, "only numbered"),
    "time without a unit": ("time,a,b\n" + rows("{us:.0f},{s:.5f},{c:.5f}"), "unknown unit"),
    "milli or minutes": ("time,a,b\n" + rows("{ms:g}m,{s:.5f},{c:.5f}"), "unknown unit, m"),
    "unreadable time": ("time,a,b\n" + rows("day {i},{s:.5f},{c:.5f}"), "column 1 holds no time"),
    "two rates": ("Sample rate,1000\nSample interval,0.002\n" + PAIRS, "line 2 gives 500 Hz"),
    "interval against times": ("Sample Interval,3e-5\n" + BODY, "line 1 states an interval"),
    "segments apart": (saved.segments(False, second_start=0.5), "line 75: text interrupts"),
    "remark without times": (
        "dt,2e-5\n" + PAIRS + "# run 2\n" + PAIRS,
        "line 122: text interrupts",
    ),
    "channels apart": ("t,a,t,b\n" + rows("{t:.5f},{s:.5f},{p:.5f},{c:.5f}"), "different times"),
    "long line": (PLAIN + "1" * 40000, "line 122 is longer than the limit of 32768"),
    "many columns": ("1," * 300 + "\n", "limit of 256 columns"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_fault_is_named(fault, tmp_path):
    content, message = FAULTS[fault]
    done = subnyq("track", save(tmp_path / "in.csv", content), status=1)
    assert message in done.stderr
    assert "in.csv" in done.stderr
    assert done.stdout == ""


@pytest.mark.parametrize(
    ("rate", "start", "style"),
    [
        (44100, 0, ".5f"),
        (44100, 0, ".6g"),
        (1024, 0, ".3f"),
        (3000, 1.7e9, ".6f"),
        (5e8, -8.192e-6, ".2E"),
        (1e6, -0.004, ".3e"),
        (1 / 0.98e-3, 0, ".4f"),
    ],
)
def test_rounded_times_are_even(rate, start, style, tmp_path):
    times = start + np.arange(8000) / rate
    lines = [f"{time:{style}},0.5,1\n" for time in times]
    assert info(save(tmp_path / "in.csv", HEADER + "".join(lines)))["rate_hz"] == pytest.approx(
        rate
    )
    del lines[6000:6003]
    assert (
        "line 60"
        in subnyq("info", save(tmp_path / "in.csv", HEADER + "".join(lines)), status=1).stderr
    )


def test_even_times_pass_however_they_are_printed(tmp_path):
    random = np.random.default_rng(5)
    for _ in range(60):
        count = int(random.choice([300, 1400, 4000]))
        step = random.choice(
            [1, 2, 2.5, 4, 5, 1 / 0.441, 1 / 0.48, 1 / 0.512]
        ) * 10.0 ** random.integers(-9, -2)
        times = step * (np.arange(count) - random.choice([0, count // 2, count // 10, -count]))
        times = times.astype(random.choice(["f4", "f8"]))
        decimals = int(-np.log10(step)) + random.integers(0, 5)
        style = random.choice(
            [f".{decimals}f", f".{random.integers(2, 9)}e", f".{random.integers(3, 9)}g"]
        )
        path = save(tmp_path / "a", HEADER + "".join(f"{time:{style}},0.5,1\n" for time in times))
        assert info(path)["rate_hz"] == pytest.approx(1 / step, rel=0.02), (count, step, style)


def test_a_slow_change_of_rate_is_uneven(tmp_path):
    lines = (f"{i * 1e-3 * (1 + i * 1e-6):.4f},0.5,1\n" for i in range(8000))
    assert (
        "uneven" in subnyq("info", save(tmp_path / "a", HEADER + "".join(lines)), status=1).stderr
    )


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (rows("{t:.5f},{c:.5f}", slice(100)), "fewer samples"),
        (rows("{ms:.5f},{c:.5f}"), "the rate is ambiguous"),
        (rows("{p:.5f},{c:.5f}"), "not sampled together"),
    ],
    ids=["length", "rate", "start"],
)
def test_two_files_must_match(second, message, tmp_path):
    first = save(tmp_path / "a", rows("{t:.5f},{s:.5f}"))
    assert message in subnyq("track", first, save(tmp_path / "b", second), status=1).stderr


@pytest.mark.parametrize(
    "setting",
    [
        "Sample Interval,20\nTime Unit,us",
        "Time Unit,us\nSample Interval,20",
        "Sample Interval,2e-5 s\nTime Unit,us",
        "Sample Interval,2e-5\nSample rate,50000\nTime Unit,ms",
        "Sample rate,50\nRate unit,kHz",
        "Sample rate,50,kSamples/s",
        "Sample rate,0.05,MHZ",
        "Sample rate,50,[kHz]",
        "Sample rate: 50,KSPS",
        "Sample rate,50000,Channels,2",
        "Sample rate,50.000,kHz",
    ],
)
def test_stated_rate(setting, tmp_path):
    done = subnyq("info", "--json", save(tmp_path / "a", f"{setting}\nsin,cos\n{PAIRS}"))
    assert (json.loads(done.stdout)["rate_hz"], done.stderr) == (saved.RATE, "")


@pytest.mark.parametrize(
    ("setting", "quoted"),
    [
        ("Sample rate,50,000", "50,000"),
        ("Sample rate: 50,000 Hz", "50,000 Hz"),
        ("Sample interval,2,5,us", "2,5"),
        ("Sample rate,1.000.000", "1.000.000"),
        ("Sample rate,0.05,mhz", "mhz"),
        ("Sample rate,50,kPts/s", "kPts/s"),
        ("Sample rate;50.000", "50.000"),
    ],
)
def test_doubtful_stated_rate(setting, quoted, tmp_path):
    data = "sin,cos\n" + PAIRS
    data = saved.commas(data.replace(",", ";")) if ";" in setting else data
    path = save(tmp_path / "a", f"{setting}\n{data}")
    assert f"line 1: the rate is ambiguous: '{quoted}'" in subnyq("info", path, status=1).stderr
    assert_tracks(path, "--file-rate", "50kHz")


@pytest.mark.parametrize("setting", ["dt,2,jiffies", "dt,2\nTime Unit,jiffies"])
def test_an_unknown_word_at_a_stated_rate_is_pointed_out(setting, tmp_path):
    path = save(tmp_path / "a", f"{setting}\nsin,cos\n{PAIRS}")
    assert "'jiffies' in line" in subnyq("info", path).stderr


@pytest.mark.parametrize(
    "header",
    [
        "time_msecs;A;B",
        "Time millisec;A;B",
        "Zeit in Millisekunden;A;B",
        "tms;A;B",
        "Tms;A;B",
        "t2_ms;A;B",
        "Time 2 (ms);A;B",
        "\u65f6\u95f4\uff08ms\uff09;A;B",
        "\u0412\u0440\u0435\u043c\u044f, \u043c\u0441;A;B",
        "Time;A;B\nmsecs;V;V",
        "Time base unit;ms\nTime;A;B",
    ],
)
def test_spellings_of_milliseconds(header, tmp_path):
    done = subnyq("info", "--json", save(tmp_path / "a", f"{header}\n" + IN_MS.replace(",", ";")))
    assert (json.loads(done.stdout)["rate_hz"], done.stderr) == (saved.RATE, "")


@pytest.mark.parametrize(
    "heading", ["tps", "Time (s) dt=2e-5", "Time (s) from 3/10/2024", "Time (s) at 50 MS/s"]
)
def test_headings_that_leave_seconds_alone(heading, tmp_path):
    assert info(save(tmp_path / "a", f"{heading},A,B\n{BODY}"))["rate_hz"] == saved.RATE


def test_days_are_a_unit_but_the_time_of_day_is_not(tmp_path):
    in_days = "".join(f"{i / saved.RATE / 86400:.9e},0.5,1\n" for i in range(99))
    for content in ["Time days,A,B\n" + in_days, "Time of day,A,B\n" + BODY]:
        assert info(save(tmp_path / "a", content))["rate_hz"] == pytest.approx(saved.RATE)


@pytest.mark.parametrize("heading", ["Time x1e-3 s", "Time 10^-3 s", "time_100ns", "Time (s) x 10"])
def test_a_factor_in_the_time_heading_is_refused(heading, tmp_path):
    path = save(tmp_path / "a", f"{heading},A,B\n{IN_MS}")
    assert f"unknown unit, {heading};" in subnyq("info", path, status=1).stderr


@pytest.mark.parametrize(
    ("header", "warns"),
    [
        ("Time jiffies,A,B", True),
        ("Time,A,B\njiffies,V,V", True),
        ("Time,A,B\njiffies,,", True),
        ("Time unit,jiffies\nTime,A,B", True),
        ("Time,A,B", False),
        ("X_Value,A,B", False),
    ],
)
def test_unknown_words_above_the_times_are_pointed_out(header, warns, tmp_path):
    warning = subnyq("info", save(tmp_path / "a", f"{header}\n{BODY}")).stderr
    assert "jiffies' names no known unit of time" in warning if warns else warning == ""


@pytest.mark.parametrize(
    "content",
    ["Aika (jiffies),A,B\n" + IN_MS, "Aika,A,B\n[jiffies],V,V\n" + IN_MS, "i,A,B\n" + INDEXED],
    ids=["unknown unit", "in a row of units", "index"],
)
def test_a_rising_first_column_is_no_signal(content, tmp_path):
    path = save(tmp_path / "a", content)
    assert "ambiguous" in subnyq("info", path, status=1).stderr
    assert_tracks(path, "--file-rate", "50kHz")


def test_a_rate_can_be_given(tmp_path):
    assert_tracks(save(tmp_path / "a", PAIRS), "--file-rate", "50kHz")
    assert_tracks(save(tmp_path / "a", INDEXED), "--period", "20us")
    assert_tracks(save(tmp_path / "a", FAULTS["two rates"][0]), "--file-rate", "50kHz")
    subnyq("info", save(tmp_path / "a", FAULTS["gap"][0]), "--file-rate", "50kHz", status=1)


def test_channels(tmp_path):
    path = save(tmp_path / "a", "t,Ref,B (V),A (V)\n" + rows("{t:.5f},0,{c:.5f},{s:.5f}"))
    for channels in ["3,2", "A (V),B (V)", "a,b", "A,2"]:
        assert_tracks(path, "--channels", channels)
    assert_tracks(path, "--channels", "B,A", sign=-1)
    for channels, message in [
        ("A,Z", "Ref, B (V), A (V)"),
        ("2,2", "twice"),
        ("2", "two"),
        ("0,1", "'0'"),
    ]:
        assert message in subnyq("track", path, "--channels", channels, status=2).stderr


def test_channels_named_by_numbers(tmp_path):
    path = save(tmp_path / "a", "x-axis,2,4\nsecond,Volt,Volt\n" + BODY)
    assert_tracks(path, "--channels", "2,4")
    assert_tracks(path, "--channels", "1,2")


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("cos,sin", "{c},{s}"),
        ("COS (V),SIN (V)", "{c},{s}"),
        ("Ref,EncCosine,EncSine", "0,{c},{s}"),
        ("cos,B", "{c},{s}"),
        ("cos_1,cos_2,sin_1,sin_2", "{c},0,{s},0"),
        ("SinCos A,SinCos B", "{s},{c}"),
        ("cost,single", "{s},{c}"),
    ],
)
def test_sin_and_cos_are_taken_by_name(header, row, tmp_path):
    path = save(tmp_path / "a", f"t,{header}\n" + rows("{t:.5f}," + row))
    assert_tracks(path)


def test_a_list_of_channels_overrides_their_names(tmp_path):
    assert_tracks(save(tmp_path / "a", "t,cos,sin\n" + BODY), "--channels", "1,2")


def test_wav_and_pipes(tmp_path):
    wav = saved.write_wav(tmp_path / "a.wav", saved.SIN, saved.COS)
    assert_tracks(wav)
    for content in [wav.read_bytes(), PLAIN.encode()]:
        command = [SUBNYQ, "info", "--json", "-"]
        done = subprocess.run(command, input=content, capture_output=True, check=True)
        assert json.loads(done.stdout)["samples"] == saved.SAMPLES
    assert "truncated" in subnyq("info", save(wav, wav.read_bytes()[:-40])).stderr


def test_text_stays_text_in_json(tmp_path):
    path = save(tmp_path / 'a"\\\n\udcff.csv', b't,"x"",\\y",\xb5\x1b[2J\n' + BODY.encode())
    read = info(path)
    assert read["channels"] == ['x",\\y', "\u00b5?[2J"]
    assert read["files"][0].endswith('a"\\\n\u00ff.csv')
