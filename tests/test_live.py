"""The commands that take --port, against `subnyq sim --serve`."""

import os
import random
import re
import resource
import signal
import wave

import numpy as np
import pytest
from conftest import read_rows, subnyq
from served import Cable, running, served, wait_until

SPEED = 23456  # periods/s: 2.3456 from one row to the next
STEADY = ("--motion", f"ramp:from={SPEED}")


def get(port, *names, status=0):
    lines = subnyq("get", "--port", port, *names, status=status).stdout.split()
    return dict(line.split("=") for line in lines)


def assert_steady(rows, at_least):
    assert len(rows.time) >= at_least
    assert rows.trusted.all()
    assert np.abs(rows.position - SPEED * rows.time).max() < 0.002


@pytest.fixture
def port():
    with served(*STEADY) as name:
        wait_until(lambda: get(name, "status")["status"] == "ok")
        yield name


def read_pairs(path):
    with wave.open(str(path)) as file:
        codes = np.frombuffer(file.readframes(file.getnframes()), "<i2").reshape(-1, 2)
        return file.getframerate(), codes[:, 1] + 1j * codes[:, 0]


def test_settings_are_set_read_back_and_refused(port):
    before = get(port)
    assert (before["period"], before["order"]) == ("10us", "auto")

    refused = subnyq("set", "--port", port, "pitch=20um", "rate=5MHz", status=2).stderr
    highest = refused.split("the highest is ")[1].split(" (")[0]
    assert get(port)["pitch"] == "none"
    ticks = round(24e6 / (float(highest.split()[0]) * 1e3))
    subnyq("set", "--port", port, f"rate={24e6 / (ticks - 1)}", status=2)
    assert "lost" in subnyq("set", "--port", port, f"rate={highest}").stderr
    assert "lost" in get(port, "position", "status", status=3)["status"]

    done = subnyq("set", "--port", port, "rate=7kHz", "max-speed=2m/s", "pitch=20um")
    assert done.stdout.split() == ["rate=6.99912511kHz", "max-speed=2m/s", "pitch=20um"]
    subnyq("set", "--port", port, *(f"{name}={value}" for name, value in before.items()))
    assert get(port, "period", "auto-rate", "pitch") == {
        "period": "10us",
        "auto-rate": "on",
        "pitch": "none",
    }

    wait_until(lambda: "unsure" not in get(port, "status")["status"])
    subnyq("zero", "--port", port, "--", "-1e9")
    state = get(port, "position", "status")
    assert state["status"] == "ok"
    assert -1e9 < float(state["position"].removesuffix("periods")) < -1e9 + 1e5
    rows = read_rows(subnyq("record", "--port", port, "--duration", "1ms", "--absolute").stdout)
    assert -1e9 < rows.position[0] < -1e9 + 1e5

    for operand, cause in [("speed=1", "speed"), ("order=9", "order"), ("order", "NAME=VALUE")]:
        assert cause in subnyq("set", "--port", port, operand, status=2).stderr


def test_record_and_monitor_show_every_row(port):
    done = subnyq("record", "--port", port, "--duration", "50ms")
    rows = read_rows(done.stdout)
    assert_steady(rows, 501)
    assert np.abs(rows.time - np.arange(501) * 1e-4).max() < 1e-9
    assert "link" not in done.stderr

    view = subnyq("monitor", "--port", port, "--duration", "20ms").stdout.split("position")[-1]
    fields = dict(line.split(maxsplit=1) for line in view.splitlines()[1:5])
    assert float(fields["speed"].split()[0]) == pytest.approx(SPEED, abs=10)
    assert float(fields["margin"].split()[0]) >= 98
    assert (fields["amplitude"], fields["status"]) == ("61 % of full scale", "ok")
    figure = np.array([list(line[1:36]) for line in view.splitlines() if line.startswith("|")])
    lines, columns = np.nonzero(figure == "*")
    assert len(lines) > 40
    assert np.abs(np.hypot((lines - 8) / 8.5, (columns - 17) / 17.5) - 0.61).max() < 0.08


def test_the_default_rate_records_pairs_and_bursts_and_keeps_the_count(port, tmp_path):
    wav = tmp_path / "pairs.wav"
    for options, rate, count in [
        (("--raw", "--duration", "20ms"), 10000, 201),
        (("--burst",), 100000, 8192),
        (("--raw", "--duration", "20ms", "--abz", 4), 5000, 101),
        (("--burst",), 100000, 8192),
        (("--raw", "--duration", "20ms", "--row-rate", "2kHz"), 2000, 41),
    ]:
        subnyq("record", "--port", port, "--out", wav, *options)
        found_rate, pairs = read_pairs(wav)
        assert (found_rate, len(pairs)) == (rate, count)
        at_rest = pairs * np.exp(-2j * np.pi * SPEED / rate * np.arange(count))
        assert np.abs(np.angle(at_rest / at_rest[0])).max() < 0.01
        assert get(port, "rate", "status") == {"rate": "100kHz", "status": "ok"}
        replay = subnyq("track", wav)
        assert "the speed that the board stored" in replay.stderr
        assert_steady(read_rows(replay.stdout), count)


def test_a_rate_that_was_not_stated_gives_way_and_says_so(port):
    done = subnyq("record", "--port", port, "--batch", 1, "--zero", "--duration", "10ms")
    assert "do not fit at 100 kHz, so the board samples at 10 kHz" in done.stderr
    assert len(read_rows(done.stdout).time) == 101
    assert "do not fit" not in subnyq("set", "--port", port, "batch=auto").stderr
    assert get(port, "rate") == {"rate": "100kHz"}
    subnyq("set", "--port", port, "rate=100kHz")
    assert "cannot sustain" in subnyq("set", "--port", port, "batch=1", status=2).stderr


def test_damage_costs_only_its_own_rows(port, tmp_path):
    def damage(offset, data):
        """Drops one byte and flips another in every 4000."""
        numbered = enumerate(data, offset + 2000)
        return bytes(b ^ (n % 4000 == 2500) for n, b in numbered if n % 4000 != 0)

    with Cable(port, damage) as cable:
        done = subnyq("record", "--port", cable.port, "--duration", "80ms")
        raw = ("--raw", "--duration", "40ms", "--out", tmp_path / "raw.wav")
        subnyq("record", "--port", cable.port, *raw)
    rows = read_rows(done.stdout)
    assert_steady(rows, 400)
    missing = 801 - len(rows.time)
    reported = int(re.search(r"(\d+) rows missing", done.stderr)[1])
    assert 0 < missing <= reported <= missing + 48  # the last gap may reach past the end

    pairs = read_pairs(tmp_path / "raw.wav")[1]
    assert 0 < np.sum(pairs == 0) < len(pairs) / 2
    at_rest = (pairs * np.exp(-2j * np.pi * SPEED * 1e-4 * np.arange(len(pairs))))[pairs != 0]
    assert np.abs(np.angle(at_rest / at_rest[0])).max() < 0.01


def test_every_sample_is_recorded_and_a_lost_frame_spoils_no_other(port):
    def damage(offset, data):
        return bytes(b ^ (n % 3000 == 2900) for n, b in enumerate(data, offset))

    with Cable(port, damage) as cable:
        done = subnyq("record", "--port", cable.port, "--row-rate", "all", "--duration", "25ms")
    rows = read_rows(done.stdout)
    assert_steady(rows, 1900)
    missing = np.diff(rows.time * 1e5).round() - 1
    assert 0 < missing.max() <= 200
    assert np.count_nonzero(missing) <= 3


def test_garbage_changes_nothing(port):
    subnyq("set", "--port", port, "calibrate=off")
    before = get(port)
    noise = random.Random(1)
    starts = [b"\xa5\x5a\x01" + bytes([kind, 0, 0, 12, 0]) for kind in range(12)]
    garbage = b"".join(noise.choice(starts) + noise.randbytes(40) for _ in range(60))
    file = os.open(port, os.O_WRONLY | os.O_NOCTTY)
    os.write(file, garbage)
    os.close(file)
    assert get(port) == before
    assert_steady(read_rows(subnyq("record", "--port", port, "--duration", "5ms").stdout), 51)


def test_ctrl_c_and_unplugging_leave_readable_files(port, tmp_path):
    def has_written():
        return any(path.stat().st_size > 1500 for path in tmp_path.glob("subnyq-*"))

    out = tmp_path / "move.csv"
    with running("record", "--port", port, "--out", out) as record:
        wait_until(has_written)
        assert "in use" in subnyq("get", "--port", port, status=1).stderr
        record.send_signal(signal.SIGINT)
        assert record.wait() == 0
        assert "Interrupted" in record.stderr.read()
    first = out.read_text()
    assert_steady(read_rows(first), 20)

    for name, mode in ("move.csv", []), ("raw.wav", ["--raw"]):
        with (
            Cable(port) as cable,
            running("record", "--port", cable.port, "--out", tmp_path / name, *mode) as record,
        ):
            wait_until(has_written)
            cable.unplug()
            assert record.wait() == 1
            assert "unplugged" in record.stderr.read()
    assert out.read_text() == first
    assert_steady(read_rows((tmp_path / "move.csv.partial1").read_text()), 20)
    assert len(read_pairs(tmp_path / "raw.wav")[1]) > 200


def test_a_full_disk_leaves_a_readable_file(port, tmp_path):
    def fill_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1501, 1501))

    for name, mode in ("move.csv", []), ("raw.wav", ["--raw"]):
        out = tmp_path / name
        with running("record", "--port", port, "--out", out, *mode, preexec_fn=fill_disk) as record:
            assert record.wait() == 1
            assert f"File too large; what was written is in {out}" in record.stderr.read()
    assert_steady(read_rows((tmp_path / "move.csv").read_text()), 10)
    assert len(read_pairs(tmp_path / "raw.wav")[1]) > 200
    assert "No space" in subnyq("record", "--port", port, "--out", "/dev/full", status=1).stderr


def test_a_raw_recording_replays_above_nyquist(tmp_path):
    """It starts at rest, so that it needs no witnesses."""
    wav = tmp_path / "raw.wav"
    move = "scurve:distance=400,speed=3e4,acceleration=8e6,rest=0.1"
    with served("--motion", move, "--rate", "7kHz") as port:
        subnyq("record", "--port", port, "--raw", "--duration", "0.13", "--out", wav)
    for command in ("track", wav), ("sim", "--capture", wav):
        rows = read_rows(subnyq(*command).stdout)
        assert rows.position[-1] == pytest.approx(400, abs=0.01)
        assert rows.trusted[-1]


def test_a_burst_is_consecutive_and_surrounds_its_trigger(tmp_path):
    wav = tmp_path / "burst.wav"
    wav.write_text("precious")
    lean = ("--rate", "100kHz", "--order", "2", "--witness", "off")
    with served("--motion", "ramp:to=6e5,time=1", "--adc", "ad7476a", *lean) as port:
        record = ("record", "--port", port, "--out", wav)
        assert "--burst" in subnyq(*record, "--raw", status=2).stderr
        waiting = subnyq(*record, "--burst", "--on", "fault", "--duration", "1ms", status=1)
        assert "before the burst was triggered" in waiting.stderr
        assert wav.read_text() == "precious"
        done = subnyq(*record, "--burst", "--on", "130000", "--before", "500")
    rate, pairs = read_pairs(wav)
    assert (rate, len(pairs)) == (100000, 8192)
    assert "pair 500," in done.stderr
    speed = 1 + np.angle(pairs[1:] / pairs[:-1]) % (2 * np.pi) / (2 * np.pi)
    assert np.abs(speed - (1.3 + 6e-5 * (np.arange(8191) - 500))).max() < 0.005
    for options, sign in ((), 1), (("--order", 3), 1), (("--reverse", "on"), -1):
        replay = read_rows(subnyq("track", wav, *options).stdout)
        assert replay.trusted.all()
        assert np.abs(sign * np.diff(replay.position) - speed).max() < 0.005


def test_a_fault_triggers_a_burst(tmp_path):
    wav = tmp_path / "burst.wav"
    lean = ("--rate", "100kHz", "--order", "2", "--witness", "off")
    with served("--motion", "ramp:from=1000", "--event", "unplug:at=0.12", *lean) as port:
        subnyq("record", "--port", port, "--burst", "--on", "fault", "--before", 300, "--out", wav)
        assert "lost" in subnyq("monitor", "--port", port, "--duration", "1ms", status=3).stdout
    assert 300 - 128 <= np.argmax(np.abs(read_pairs(wav)[1]) < 1000) <= 300


def test_latches_reach_the_file(tmp_path):
    latches = tmp_path / "latches.csv"
    with served(*STEADY, "--event", "trigger:at=10ms,every=3.337ms") as port:
        wait_until(lambda: get(port, "status")["status"] == "ok")
        done = subnyq("record", "--port", port, "--duration", "40ms", "--latches", latches)
    time, position = np.loadtxt(latches, delimiter=",", skiprows=1, usecols=(0, 1)).T
    assert len(time) >= 9
    assert f"{len(time)} received, 0 missing" in done.stderr
    assert np.abs(np.diff(time) - 3.337e-3).max() < 1e-7
    assert np.abs(position - SPEED * time).max() < 0.02


def test_saved_settings_survive_in_the_flash_file(tmp_path):
    flash = ("--flash", tmp_path / "flash.bin")
    with served(*STEADY, *flash, "--rate", "8kHz", "--lines", "512") as port:
        assert "no reference mark" in subnyq("home", "--port", port, "--timeout=0", status=1).stderr
        subnyq("save", "--port", port)
    rows = read_rows(subnyq("sim", "--motion", "ramp:to=0,time=1ms", *flash).stdout)
    assert (rows.header[1], rows.time[1]) == ("position_rev", 125e-6)


@pytest.mark.parametrize("command", ["monitor", "record", "get", "set", "zero", "home", "save"])
def test_a_bad_port_is_named(command, tmp_path):
    (tmp_path / "file").write_text("precious")
    assert "--port" in subnyq(command, status=2).stderr
    assert "No such file" in subnyq(command, "--port", tmp_path / "absent", status=1).stderr
    assert "not a serial port" in subnyq(command, "--port", tmp_path / "file", status=1).stderr
    assert (tmp_path / "file").read_text() == "precious"


def test_a_silent_port_fails_and_keeps_the_file(tmp_path):
    out = tmp_path / "move.csv"
    out.write_text("precious")
    ends = os.openpty()
    done = subnyq("record", "--port", os.ttyname(ends[1]), "--out", out, status=1)
    for end in ends:
        os.close(end)
    assert "did not answer" in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]
