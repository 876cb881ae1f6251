"""`subnyq advise`, and the motion files that it shares with `sim`."""

import re

import numpy as np
import pytest
from conftest import ROOT, read_rows, shared_data, subnyq
from saved_files import PLAIN, save, write_wav

TIMES = np.arange(2001) * 1e-4
METRES = 1e-3 * (1 - np.cos(2 * np.pi * 50 * TIMES))


def motion(header="time_s,position_m", row="{:.4f},{:.12e}", time_unit=1, length_unit=1):
    pairs = zip(TIMES / time_unit, METRES / length_unit, strict=True)
    return header + "\n" + "".join(row.format(*pair) + "\n" for pair in pairs)


def hertz(text):
    number, prefix = re.fullmatch(r"([\d.]+) (\w?)Hz", text).groups()
    return float(number) * {"": 1, "k": 1e3, "M": 1e6}[prefix]


def advise(*args):
    """The table by order, as (limit, peak, noise, margin, verdict, rate), and the whole text."""
    text = subnyq("advise", *args).stdout
    rows = [re.split(r"\s\s+", line) for line in text.splitlines() if re.match(r"\d  ", line)]
    return {int(row[0]): row[1:] for row in rows}, text


def number(cell):
    return float(cell.split()[0])


def test_limits_are_those_of_the_paper():
    peaks = ["--max-speed", "3.34", "--max-acceleration", "665", "--max-jerk", "5.4e5m/s3"]
    options = ["--max-snap", "9.28e8", "--pitch", "1.27mm", "--period", "0.98ms", "--noise", 0]
    table, text = advise(*peaks, *options)
    limits = [number(table[order][0]) for order in range(1, 5)]
    assert limits == pytest.approx([0.648, 661, 6.74e5, 6.88e8], rel=2e-3)
    assert [table[order][4] for order in range(1, 5)] == ["fails", "fails", "thin", "fails"]
    assert "No order is safe at 1.02 kHz. Order 3 comes nearest" in text


def test_a_sine_gives_what_algebra_does(tmp_path):
    """Difference n of a sine of amplitude a peaks at a (2 sin(pi f T))^n."""
    path = save(tmp_path / "a.csv", motion())
    table, text = advise(path, "--pitch", "20um", "--rate", "2kHz", "--noise", "0.001periods")
    for order, ways in enumerate([2, 6, 20, 70, 252], 1):
        noise = 6 * 0.001 * np.sqrt(ways)
        difference = 50 * (2 * np.sin(np.pi * 50 / 2000)) ** order
        lowest = np.pi * 50 / np.arcsin(((0.4 - noise) / 50) ** (1 / order) / 2)
        assert lowest * 0.999 <= hertz(table[order][5]) <= lowest * 1.015
        if order > 1:
            assert number(table[order][3]) == pytest.approx(
                100 - 200 * (difference + noise), abs=0.2
            )
    assert "Take order 4" in text


def test_the_advice_holds_when_tracked(tmp_path):
    """At the advised rate the track is right and unflagged; well below, it is wrong."""
    _, text = advise("--motion", "sine:amplitude=50periods,frequency=50Hz", "--noise", "1%")
    rate, order = re.search(r"rate is (.*), at order (\d)", text).groups()
    for share, holds in [(1, True), (0.6, False)]:
        times = np.arange(3000) / round(hertz(rate) * share)
        truth = 50 * np.sin(2 * np.pi * 50 * times) * (1 - np.cos(np.pi * np.minimum(times, 1))) / 2
        noise = np.random.default_rng(1).normal(0, 0.005, (2, len(times)))
        pair = 0.5 * np.array([np.sin(2 * np.pi * truth), np.cos(2 * np.pi * truth)]) + noise
        wav = write_wav(tmp_path / "a.wav", *pair)
        rows = read_rows(
            subnyq("track", wav, "--order", order, "--calibrate", "off", status=None).stdout
        )
        assert (np.abs(rows.position - truth).max() < 0.02 and not any(rows.flags)) == holds


def test_noise_can_rule_every_rate_out():
    assert "No rate is safe" in advise("--max-speed", 100, "--noise", "40%")[1]


def test_no_rate_below_the_boards_lowest_is_advised():
    table, text = advise("--motion", "ramp:from=2m/s", "--pitch", "20um")
    assert min(hertz(row[5]) for row in table.values() if row[5].endswith("Hz")) == 100
    assert re.search(r"rate is 100 Hz, at order \d. The board has no lower rate", text)


def test_real_motions_want_different_orders():
    shock = advise(shared_data("motions/shock.csv"), "--pitch", "1um", "--rate", "200kHz")[1]
    servo = advise(shared_data("motions/servo_axis.csv"), "--pitch", "4um", "--rate", "1kHz")[1]
    assert re.search("Take order [45]", shock)
    assert re.search("Take order [23]", servo)


@pytest.mark.parametrize(
    "content",
    [
        motion("Time (ms);Position (mm)", "{:.1f};{:.12f}", 1e-3, 1e-3).replace(".", ","),
        motion("Log of axis 1\n\nt\tx\n[s]\t[\u00b5m]", "{:.4f}\t{:.9f}", 1, 1e-6).encode("utf-16"),
        motion("current_A,Position_M,time_s", "1.5,{1:.12e},{0:.4f}"),
        motion("time_s,position_periods,status", "{:.4f},{:.9f},ok", 1, 20e-6),
        motion("", "{:.4f} {:.12e}"),
        motion("time_s,position_mm_actual", length_unit=1e-3),
        motion("t,Position error (um),Position (mm)", "{:.4f},0.1,{:.12e}", 1, 1e-3),
        motion("t,speed_mm_s2,M1 actual position (mm)", "{:.4f},0.1,{:.12e}", 1, 1e-3),
    ],
    ids=[
        "spreadsheet",
        "unit row",
        "other columns",
        "periods",
        "bare",
        "unit within",
        "plain name",
        "one candidate",
    ],
)
def test_saved_motion(content, tmp_path):
    options = ["--pitch", "20um", "--rate", "1kHz"]
    clean = advise(save(tmp_path / "a.csv", motion()), *options)
    assert advise(save(tmp_path / "b.csv", content), *options) == clean


@pytest.mark.parametrize(
    ("content", "options", "status", "message"),
    [
        (motion(), [], 2, "needs --pitch"),
        (motion("time_s,angle_deg"), ["--pitch", "1mm"], 2, "needs --lines"),
        (motion("time_s,position (furlong)"), [], 1, "no unit of length"),
        (motion().replace("\n0.0500,", "\n0.0600,"), [], 1, "line 503: the time goes back"),
        (motion().replace("\n0.0000,", "\nn/a,"), [], 1, "line 2: 'n/a'"),
        (PLAIN, [], 1, "no column is named as the position"),
        (motion(), ["--max-speed", 1], 2, "either one motion, or peaks"),
        (motion(), ["--pitch", "1um", "--noise", "0.01"], 2, "--noise"),
    ],
    ids=["pitch", "lines", "unit", "time", "first row", "capture", "both", "noise"],
)
def test_refused_motion(content, options, status, message, tmp_path):
    assert (
        message in subnyq("advise", save(tmp_path / "a", content), *options, status=status).stderr
    )


@pytest.mark.parametrize(
    "other", ["Position error (um)", "Distance (mm)", "Command position", "x_mm_set"]
)
def test_a_doubtful_position_is_for_the_user_to_choose(other, tmp_path):
    header = f"Time (s),{other},Actual position (m)"
    path = save(tmp_path / "a", motion(header, "{:.4f},0.1,{:.12e}"))
    refusal = subnyq("advise", path, "--pitch", "20um", status=1).stderr
    assert f"'{other}', 'Actual position (m)'; choose one with --channels" in refusal
    done = subnyq("advise", path, "--pitch", "20um", "--channels", "Actual position")
    assert "column 'Actual position (m)', in m, at 10 kHz" in done.stderr


def test_counts_are_no_length(tmp_path):
    path = save(tmp_path / "a", motion("time_s,position_counts"))
    assert "no unit of length" in subnyq("advise", path, "--pitch", "20um", status=1).stderr


def test_the_manuals_example_is_current():
    page = (ROOT / "docs/advise.md").read_text()
    command, shown = re.search(r"\$ subnyq (.*?)\n(.*?)```", page, re.DOTALL).groups()
    assert subnyq(*command.split()).stdout == shown
