"""Commands as a new user tries them, against the simulated board: none may do harm, or surprise."""

import os
import signal
import subprocess

import pytest
from conftest import SUBNYQ, read_rows, subnyq
from served import running, served, wait_until

SPEED = 200  # periods/s
MOVING = ("--motion", f"ramp:from={SPEED}", "--calibrate", "off")


@pytest.fixture
def board(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with served(*MOVING, "--rate", "8kHz") as port:
        monkeypatch.setenv("SUBNYQ_PORT", port)
        wait_until(lambda: "status=ok" in subnyq("get", "status").stdout)
        yield


def position():
    return float(subnyq("get", "position").stdout.removeprefix("position=").split("periods")[0])


CHANGES = ("--order", 3, "--zero")
REFUSED = [
    (2, "--raw", "record", "--raw", "--rate", "50kHz", "--out", "r.wav"),
    (2, "--raw", "record", "--rate", "50kHz", "--out", "r.wav"),
    (2, "--raw", "record", "--raw", "--rate", "50kHz", "--row-rate", "all", "--out", "r.wav"),
    (1, "nodir/x.csv", "record", "--rate", "4kHz", "--out", "nodir/x.csv"),
    (1, "nodir/x.csv", "record", *CHANGES, "--out", "x.csv", "--latches", "nodir/x.csv"),
    (2, "WAV", "record", *CHANGES, "--latches", "x.wav"),
    (1, "directory", "record", *CHANGES, "--out", "."),
    (2, "--out", "record", *CHANGES, "--raw"),
    (1, "nodir/x.wav", "record", *CHANGES, "--raw", "--out", "nodir/x.wav"),
    (2, "--bandwidth", "record", *CHANGES, "--bandwidth", "10Hz", "--out", "x.wav"),
    (2, "the highest is 2 kHz", "record", "--rate", "4kHz", "--bandwidth", "3kHz"),
    (2, "--out", "record", *CHANGES, "--burst"),
    (1, "nodir/x.wav", "record", *CHANGES, "--burst", "--out", "nodir/x.wav"),
    (2, "--on", "record", *CHANGES, "--burst", "--on", "soon", "--out", "x.wav"),
    (2, "--before", "record", *CHANGES, "--burst", "--before", 9999, "--out", "x.wav"),
    (2, "the highest is", "record", "--rate", "300kHz", "--burst", "--out", "x.wav"),
    (2, "the highest is", "record", *CHANGES, "--rate", "5MHz"),
    (2, "the highest is 4 kHz", "monitor", *CHANGES, "--bandwidth", "5kHz"),
    (2, "--bandwidth", "monitor", *CHANGES, "--bandwidth", "0"),
    (2, "--duration", "monitor", *CHANGES, "--duration", "-1s"),
    (2, "OUTPUT=serial", "set", "order=3", "serial=biss"),
    (2, "speed", "set", "order=3", "speed=1"),
    (2, "--pitch", "zero", "-5mm"),
    (2, "unexpected", "zero", "1", "-2"),
    (2, "--pitch", "home", "-5mm"),
    (2, "--timeout", "home", "--timeout", "-1s", "5"),
    (1, "nodir/x.png", "calibrate", "--plot", "nodir/x.png"),
    (2, "unexpected", "save", "now"),
    (2, "nothing", "get", "nothing"),
]


def test_a_refused_command_changes_nothing(board, tmp_path):
    subnyq("zero", "1e6")
    settings = subnyq("get").stdout
    for status, cause, *command in REFUSED:
        done = subnyq(*command, status=status)
        assert cause in done.stderr, command
        assert done.stdout == "", command
        after = subnyq("get")
        assert after.stdout == settings, command
        assert "(ok)\n" in after.stderr, command
        assert list(tmp_path.iterdir()) == [], command
    assert position() > 1e6


def test_every_setting_that_changes_is_named(board):
    assert subnyq("set", "pitch=20um", "max-speed=2m/s").stderr.count("changed") == 0
    done = subnyq("set", "pitch=40um")
    assert done.stdout == "pitch=40um\n"
    assert done.stderr == "Also changed: max-speed=4m/s (was 2m/s)\n"
    told = subnyq("set", "lines=100").stderr
    assert "pitch=none (was 40um)" in told
    assert "max-speed=1000rev/s (was 4m/s)" in told
    assert "period=10us (was 125us)" in subnyq("set", "auto-rate=on").stderr
    told = subnyq("record", "--rate", "5kHz", "--duration", "10ms", status=3).stderr
    assert "period=200us (was 10us)" in told
    assert "auto-rate=off (was on)" in told

    assert "peak speed      unknown" in told
    assert float(told.split("show up to ")[1].split()[0]) == pytest.approx(SPEED / 100, rel=0.05)
    assert "lost" in subnyq("save").stderr


def test_files_pipes_and_negative_numbers(board, tmp_path, monkeypatch):
    subnyq("record", "--duration", "5ms", "--out", "x.WAV")
    assert (tmp_path / "x.WAV").read_bytes().startswith(b"RIFF")

    for command in "record", "monitor":
        line = f"{SUBNYQ} {command} | head -n 3"
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", line], capture_output=True, timeout=120, check=False
        )
        assert (done.returncode, done.stderr, done.stdout.count(b"\n")) == (0, b"", 3)

    for words in ["-5e4"], ["-.5e5periods"], ["--", "-5e4"]:
        subnyq("zero")
        subnyq("zero", *words)
        assert -5e4 < position() < -4e4

    with running("record", "--burst", "--on", "fault", "--out", "burst.wav") as record:
        assert "waiting for a fault" in record.stderr.readline()
        record.send_signal(signal.SIGINT)
        assert record.wait() == 1

    port = os.environ["SUBNYQ_PORT"]
    monkeypatch.setenv("SUBNYQ_PORT", "absent")
    assert "SUBNYQ_PORT: cannot open absent" in subnyq("get", status=1).stderr
    assert read_rows(subnyq("record", "--port", port, "--duration", "1ms").stdout).trusted.all()


def test_results_do_not_go_into_a_wav_file(tmp_path):
    assert "WAV" in subnyq("sim", *MOVING, "--out", tmp_path / "x.wav", status=2).stderr
    assert list(tmp_path.iterdir()) == []
