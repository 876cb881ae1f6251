"""`subnyq plot`. The pictures are read back as SVG."""

import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import SUBNYQ, subnyq
from saved_files import BODY, PAIRS, PLAIN, save


def results(positions, statuses=None, unit="periods", stride=1):
    velocities = np.diff(positions, prepend=positions[0]) * 1e3
    lines = [
        f"{i / 1e3},{positions[i]:.6f},{velocities[i]:.3f},0,{(statuses or {}).get(i, 'ok')}\n"
        for i in range(0, len(positions), stride)
    ]
    header = f"time_s,position_{unit},velocity_{unit}_s,acceleration_{unit}_s2,status\n"
    return header + "".join(lines)


def texts(path, *options):
    done = subnyq("plot", path, "--format", "svg", *options)
    assert done.stderr == ""
    elements = ElementTree.fromstring(done.stdout).iterfind(".//{*}text")
    return ["".join(element.itertext()).strip() for element in elements]


def test_one_row_of_a_long_record_shows(tmp_path):
    positions = np.zeros(100_000)
    positions[54_321] = 0.4
    path = save(tmp_path / "a.csv", results(positions, {77_777: "margin|bridged"}))
    shown = texts(path, "--order", 1)
    assert {"0.4", "400", "-400", "margin", "bridged", "margin at order 1 (%)"} <= set(shown)
    assert "lost" not in shown
    assert {"400", "bridged"}.isdisjoint(texts(path, "--to", "50s"))


def test_margin_needs_the_pitch_and_every_row(tmp_path):
    positions = 1e-3 * np.arange(500) ** 2
    path = save(tmp_path / "a.csv", results(positions, unit="m"))
    assert "residual at order 3 (m)" in texts(path)
    assert "margin at order 3 (%)" in texts(path, "--pitch", "10mm")
    assert "acceleration (periods/s\u00b2)" in texts(save(path, results(positions, stride=5)))


def test_the_jump_at_a_loss_does_not_choose_the_order(tmp_path):
    positions = 0.01 * np.minimum(np.arange(500), 400) ** 2
    path = save(tmp_path / "a.csv", results(positions, dict.fromkeys(range(401, 500), "lost")))
    assert "margin at order 3 (%)" in texts(path)


@pytest.mark.parametrize("positions", [[0], [0, 0], [5, 5, 5], [2.0**40, 2.0**40 + 0.001]])
def test_flat_and_tiny_records(positions, tmp_path):
    assert "time (s)" in texts(save(tmp_path / "a.csv", results(np.array(positions))))


def test_lissajous(tmp_path):
    assert {"sin: channel sin", "cos: channel cos", "0.4"} <= set(
        texts(save(tmp_path / "a", PLAIN))
    )
    assert "sin: channel 2" in texts(save(tmp_path / "a", PAIRS), "--channels", "2,1")


def test_text_stays_text(tmp_path):
    """Were any of it run, it would leave a file."""
    name = "a'\"`touch x`@b_{c}<&>\\"
    path = save(tmp_path / name, "t,`touch y`\\,';system('touch z')\n" + BODY)
    command = [SUBNYQ, "plot", name, "--out", "`touch w`|.svg"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert len(list(tmp_path.iterdir())) == 2
    assert {name, "sin: channel `touch y`\\", "cos: channel ';system('touch z')"} <= set(
        texts(path)
    )


def test_formats_and_faults(tmp_path):
    path = save(tmp_path / "a.csv", results(np.arange(9) / 10))
    subnyq("plot", path, "--out", tmp_path / "a.png")
    picture = (tmp_path / "a.png").read_bytes()
    assert re.match(b"\x89PNG", picture)
    assert ".png nor .svg" in subnyq("plot", path, "--out", tmp_path / "a.pdf", status=2).stderr
    command = [SUBNYQ, "plot", path, "--out", tmp_path / "a.png"]
    done = subprocess.run(command, env={"PATH": ""}, capture_output=True, text=True, check=False)
    assert (done.returncode, "cannot run gnuplot" in done.stderr) == (1, True)
    save(path, path.read_text() + "0.009,1,2\n")
    assert "line 11" in subnyq(*command[1:], status=1).stderr
    assert (tmp_path / "a.png").read_bytes() == picture
