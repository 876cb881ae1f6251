"""Usage errors, help, and what becomes of output files."""

import os
import re
import signal
import subprocess
import time

import numpy as np
import pytest
from conftest import SUBNYQ, subnyq
from saved_files import PLAIN, save, write_wav


@pytest.fixture
def capture(tmp_path):
    return save(tmp_path / "in.csv", PLAIN)


def commands():
    return re.findall(r"^  (\w+)  ", subnyq("--help").stdout, re.MULTILINE)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--bogus", "unknown option --bogus"),
        ("--ord 2", "unknown option --ord"),
        ("-x", "unknown option -x"),
        ("--order", "--order needs a value"),
        ("--help=3", "--help takes no value"),
        ("--order 0", "from 1 to 8"),
        ("--order 9", "from 1 to 8"),
        ("--order 2.5", "from 1 to 8"),
        ("--calibrate maybe", "off|auto"),
        ("--pitch 3kHz", "unknown unit 'kHz'"),
        ("--pitch 1,27mm", "'1,27mm' is not a length"),
        ("--pitch -1mm", "out of range"),
        ("--pitch 0", "out of range"),
        ("--pitch nan", "not a length"),
        ("--pitch 1e999", "not a length"),
        ("--pitch 1mm --lines 100", "not both"),
        ("--max-speed 3m/s", "needs --pitch"),
        ("--max-speed 3rpm --pitch 1mm", "needs --lines"),
        ("--max-speed 3m --pitch 1mm", "unknown unit 'm'"),
        ("--rate 0", "not above zero"),
        ("--rate 1MHz", "above the file's, 50 kHz"),
        ("--rate 1kHz --decimate 2", "only one of"),
        ("--decimate 0", "--decimate"),
        ("--witness 4", "no witnesses"),
        ("b c", "unexpected argument 'c'"),
    ],
)
def test_wrong_usage(options, message, capture):
    done = subnyq("track", capture, *options.split(), status=2)
    assert message in done.stderr
    assert done.stdout == ""


def test_wrong_command_or_file(tmp_path):
    assert "command is missing" in subnyq(status=2).stderr
    assert "unknown command 'trak'" in subnyq("trak", status=2).stderr
    assert "missing" in subnyq("track", status=2).stderr
    assert "No such file" in subnyq("track", tmp_path / "none", status=1).stderr
    assert "directory" in subnyq("track", tmp_path, status=1).stderr


def test_spellings_of_a_quantity_agree(capture):
    spellings = ["20um", "20 \u00b5m", "0.02mm", "2e-5", "20000nm"]
    assert len({subnyq("track", capture, "--pitch", pitch).stdout for pitch in spellings}) == 1


def test_every_command_has_help_and_is_in_the_man_page():
    assert {"sim", "track", "info", "advise", "plot"} <= set(commands())
    page = subnyq("--man").stdout.replace("\\-", "-").replace("\\&", "")
    for command in commands():
        text = subnyq(command, "--help").stdout
        assert f"subnyq {command}" in text.split("Example:")[1]
        section = page.split(f".SS subnyq {command} ")[1].split(".SS")[0]
        options = re.findall(r"^  (--[\w-]+)", text, re.MULTILINE)
        assert len(options) == len(set(options))
        assert all(option in section for option in options)


def test_failure_leaves_an_existing_file(capture, tmp_path):
    out = save(tmp_path / "out.csv", "precious")
    subnyq("track", save(tmp_path / "bad.csv", "junk"), "--out", out, status=1)
    small_disk = ["sh", "-c", 'ulimit -f 1; exec "$@"', "-", SUBNYQ, "track", capture, "--out", out]
    done = subprocess.run(small_disk, capture_output=True, text=True, check=False)
    assert (done.returncode, "cannot write" in done.stderr) == (1, True)
    assert out.read_text() == "precious"
    assert sorted(os.listdir(tmp_path)) == ["bad.csv", "in.csv", "out.csv"]


def test_interruption_leaves_no_litter(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with subprocess.Popen([SUBNYQ, "track", "pipe", "--out", "out.csv"], cwd=tmp_path) as process:
        while len(os.listdir(tmp_path)) < 2:
            time.sleep(0.01)
        with open(tmp_path / "pipe", "w"):
            process.terminate()
            assert process.wait() == -signal.SIGTERM
    assert os.listdir(tmp_path) == ["pipe"]


def test_output_may_not_be_the_input(capture, tmp_path):
    (tmp_path / "link").symlink_to(capture)
    for out in [capture, tmp_path / "link"]:
        assert "overwrite the input" in subnyq("track", capture, "--out", out, status=2).stderr
    assert capture.read_text() == PLAIN


def test_output_through_links_and_devices(capture, tmp_path):
    expected = subnyq("track", capture).stdout
    link, target = tmp_path / "link", tmp_path / "target"
    link.symlink_to("target")
    for mode in [0o600, 0o640]:
        subnyq("track", capture, "--out", link)
        assert (link.is_symlink(), target.read_text()) == (True, expected)
        assert mode == 0o600 or target.stat().st_mode & 0o777 == 0o600
        target.chmod(mode)
    assert subnyq("track", capture, "--out", "/dev/stdout").stdout == expected
    with target.open("a") as appended:
        subprocess.run(
            [SUBNYQ, "track", capture, "--out", "/dev/stdout"], stdout=appended, check=True
        )
    assert target.read_text() == 2 * expected
    assert "No space left" in subnyq("track", capture, "--out", "/dev/full", status=1).stderr
    assert "No such file" in subnyq("track", capture, "--out", tmp_path / "a/b", status=1).stderr


def test_a_lost_track_is_still_written(tmp_path):
    phase = 0.05 * np.arange(300) ** 2
    wav = write_wav(tmp_path / "in.wav", np.sin(phase) / 2, np.cos(phase) / 2)
    subnyq("track", wav, "--max-speed", 1000, "--out", tmp_path / "out.csv", status=3)
    assert len((tmp_path / "out.csv").read_text().splitlines()) == 301
