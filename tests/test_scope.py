"""`subnyq scope` over plain HTTP, on a simulated board. test_scope_page.py has the browser."""

import contextlib
import json
import re
import signal
import socket
import struct
import wave
import zlib
from pathlib import Path

import numpy as np
import pytest
from conftest import read_rows, subnyq
from scoped import flags, scoped
from served import Cable, served

SPEED = 2345  # periods/s
STEADY = ("--motion", f"ramp:from={SPEED}", "--rate", "10kHz")
ZERO = json.dumps({"action": "zero", "values": ["1e9"]})


@pytest.fixture
def scope(tmp_path):
    with served(*STEADY) as port, scoped(port, tmp_path) as running:
        running.wait_for(lambda state: flags(state) == set() and state["rows"])
        yield running


def assert_steady(text, at_least):
    rows = read_rows(text)
    assert len(rows.time) >= at_least
    assert np.abs(np.diff(rows.time) - 1e-4).max() < 1e-9
    assert np.abs(rows.position - rows.position[0] - SPEED * rows.time).max() < 0.002


def test_only_its_own_page_may_command_the_board(scope, tmp_path):
    own, port = scope.origin, scope.port
    for origin in "null", "http://foreign.test", f"{own}0", f"{own}.foreign.test", own + "/":
        assert scope.request("POST", "/run", ZERO, Origin=origin)[0] == 403
        assert scope.request("GET", "/state", Origin=origin)[0] == 403
    for host in "", "127.0.0.1", f"foreign.test:{port}", f"localhost.foreign.test:{port}":
        assert scope.request("POST", "/run", ZERO, Origin=own, Host=host)[0] == 403
        assert scope.request("GET", "/", Host=host)[0] == 403
    assert scope.request("POST", "/run", ZERO)[0] == 403
    assert scope.request("GET", "/run?action=zero", ZERO, Origin=own)[0] == 404
    assert scope.request("PUT", "/run", ZERO, Origin=own)[0] == 405
    assert scope.request("POST", "/run", Origin=own, **{"Content-Length": "4097"})[0] == 413
    assert scope.request("POST", "/run", Origin=own, **{"Transfer-Encoding": "chunked"})[0] == 411
    for body in (
        "",
        "{",
        "[" * 4000,
        '{"action": 1}',
        '{"action": "sim"}',
        ZERO.replace('"1e9"', "1"),
    ):
        assert scope.request("POST", "/run", body, Origin=own)[0] == 400
    assert scope.post("/run", action="zero", values=["1", "2"])[0] == 400
    (tmp_path / "precious.csv").touch()
    for path in "/files/precious.csv", "/files/", "/files/../precious.csv", "/../page/main.js":
        assert scope.request("GET", path)[0] == 404
    assert scope.get()["log"] == []

    assert scope.request("GET", "/", Host=f"localhost:{port}")[0] == 200
    assert "frame-ancestors 'none'" in scope.headers["Content-Security-Policy"]
    listening = Path(f"/proc/{scope.process.pid}/net/tcp").read_text()
    assert re.findall(rf"(\w+):{port:04X} 0+:0000 0A", listening) == ["0100007F"]

    # A value never passes for an option.
    for action in "zero", "set", "record":
        assert scope.run(action, f"--out={tmp_path}/elsewhere")["status"] == 2
    assert [path.name for path in tmp_path.iterdir()] == ["precious.csv"]


def test_the_buttons_run_the_commands(tmp_path):
    with served(*STEADY) as port:
        said = subnyq("set", "--port", port, "order=9", status=2).stderr
        with scoped(port, tmp_path) as scope:
            refused = scope.run("set", "order=9")
            assert (refused["status"], refused["output"]) == (2, said)

            assert scope.run("zero", "-1e6")["status"] == 0
            state = scope.wait_for(lambda state: float(state["readout"]["position"]) < 0)
            assert state["readout"]["isReferenced"]

            scope.start("record")
            rows = scope.get()["rows"]
            state = scope.wait_for(lambda state: state["rows"] > rows + 600)
            assert np.hypot(*state["signal"]["now"]) == pytest.approx(0.606, abs=0.01)
            status, reason = scope.post("/run", action="zero")
            assert (status, b"still running" in reason) == (409, True)
            scope.post("/stop")
            done = scope.finish()
            assert done["status"] == 0
            text = (tmp_path / done["file"]).read_text()
            assert_steady(text, 100)
            assert scope.request("GET", f"/files/{done['file']}") == (200, text.encode())

            assert scope.run("set", "pitch=20um")["output"].startswith("pitch=20um")
            assert {"name": "pitch", "value": "20 um"}.items() <= next(
                setting for setting in scope.get("/settings") if setting["name"] == "pitch"
            ).items()

            assert "lost" in scope.run("set", "rate=8kHz")["output"]
            state = scope.wait_for(lambda state: "lost" in flags(state))
            assert (state["readout"]["isReferenced"], state["notice"]) == (False, "")
            assert state["missingRows"] == 0

            # Ctrl-C ends a recording in good order.
            scope.start("record")
            rows = scope.get()["rows"]
            scope.wait_for(lambda state: state["rows"] > rows + 300)
            scope.process.send_signal(signal.SIGINT)
            assert scope.process.wait(60) == 0
        assert [path.suffix for path in tmp_path.iterdir()] == [".csv", ".csv"]


def test_it_waits_for_a_board_that_has_gone(tmp_path):
    link = tmp_path / "port"
    with served(*STEADY) as port, contextlib.ExitStack() as stack:
        cable = stack.enter_context(Cable(port))
        link.symlink_to(cable.port)
        scope = stack.enter_context(scoped(link, tmp_path))
        scope.start("record")
        scope.wait_for(lambda state: state["rows"] > 500)
        link.unlink()
        cable.unplug()
        cut_short = scope.finish()
        assert f"{link} was unplugged" in cut_short["output"]
        assert_steady((tmp_path / cut_short["file"]).read_text(), 50)
        state = scope.wait_for(lambda state: state["trouble"])
        assert "readout" not in state
        assert scope.post("/run", action="zero")[0] == 409

        link.symlink_to(stack.enter_context(Cable(port)).port)
        rows = state["rows"]
        state = scope.wait_for(lambda state: state["rows"] > rows and flags(state) == set())
        assert "The board restarted" not in state["notice"]
        assert "broken" in state["notice"]


@pytest.mark.slow
def test_damage_is_counted_and_a_restart_is_told(tmp_path):
    info = struct.pack("<12I16x", 24000000, 12, 3, 0, 2400, *[0] * 7)
    hello = b"\xa5\x5a\x01\x80" + struct.pack("<HH", 0, len(info)) + info
    extra = []

    def damage(_, data):
        return data[:10] + extra.pop() + data[10:] if extra else data

    with (
        served(*STEADY) as port,
        Cable(port, damage) as cable,
        scoped(cable.port, tmp_path) as scope,
    ):
        scope.wait_for(lambda state: state["rows"])
        scope.wait_for(lambda state: state["missingRows"] or extra.append(b"?"))
        extra[:] = [hello + struct.pack("<I", zlib.crc32(hello))]
        rows = scope.wait_for(lambda state: "The board restarted" in state["notice"])["rows"]
        scope.wait_for(lambda state: state["rows"] > rows + 100 and not state["trouble"])
        scope.run("zero")
        scope.wait_for(lambda state: not state["notice"])


def test_bad_options_are_named(tmp_path):
    assert "--port" in subnyq("scope", status=2).stderr
    absent = ("scope", "--port", tmp_path / "absent")
    done = subnyq(*absent, status=1)
    assert ("No such file" in done.stderr, done.stdout) == (True, "")
    assert "--folder" in subnyq(*absent, "--folder", tmp_path / "none", status=1).stderr
    assert "--http-port" in subnyq(*absent, "--http-port", "1e6", status=2).stderr


@pytest.mark.slow
def test_burst_home_calibrate_and_save(tmp_path):
    encoder = ("--encoder", "h3=3%,mark=10.125,mark-every=50", "--flash", tmp_path / "flash.bin")
    with served("--motion", "ramp:from=457", *encoder) as port, scoped(port, tmp_path) as scope:
        before = scope.wait_for(lambda fit: "rmsIfCalibrated" in fit, "/periodic-error")
        # 3 % of third harmonic is 1.72 deg at 4 cycles a period.
        phase = 2 * np.pi * (np.arange(96) + 0.5) / 96
        error = np.array(before["degrees"], dtype=float)
        assert 2 * np.nanmean(error * np.sin(4 * phase)) == pytest.approx(1.72, abs=0.15)

        with wave.open(str(tmp_path / scope.run("burst")["file"])) as burst:
            assert (burst.getframerate(), burst.getnframes()) == (100000, 8192)
        assert not scope.get()["readout"]["isReferenced"]
        assert "Homed" in scope.run("home", "1e6")["output"]
        readout = scope.get()["readout"]
        assert readout["isReferenced"]
        assert 1e6 <= float(readout["position"]) < 1e6 + 500
        assert "harmonic-4=1.7" in scope.run("calibrate")["output"]
        assert "Saved" in scope.run("save")["output"]
        after = scope.wait_for(lambda fit: fit.get("rms", 1) < 0.1, "/periodic-error")
        assert np.nanmax(np.abs(np.array(after["degrees"], dtype=float))) < 0.15


@pytest.mark.slow
def test_stalled_and_vanished_tabs_cost_no_row_and_no_memory(scope, tmp_path):
    def resident_kib():
        status = Path(f"/proc/{scope.process.pid}/status").read_text()
        return int(re.search(r"RssAnon:\s+(\d+)", status)[1])

    def open_tabs(stack, count):
        for _ in range(count):
            tab = stack.enter_context(socket.socket())
            tab.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            tab.connect(("127.0.0.1", scope.port))
            tab.sendall(b"GET /state HTTP/1.1\r\nHost: 127.0.0.1:%d\r\n\r\n" % scope.port * 3)

    scope.start("record")
    sizes = []
    for _ in range(12):
        with contextlib.ExitStack() as stack:
            open_tabs(stack, 20)
            rows = scope.get()["rows"]
            scope.wait_for(lambda state, rows=rows: state["rows"] > rows + 200)
        sizes.append(resident_kib())
    scope.post("/stop")
    assert_steady((tmp_path / scope.finish()["file"]).read_text(), 2000)
    assert scope.get()["missingRows"] == 0
    assert min(sizes[-4:]) < max(sizes[:4]) + 2000


@pytest.mark.slow
def test_a_search_for_the_mark_shows_and_can_be_stopped(scope):
    scope.start("home")
    scope.wait_for(lambda state: state.get("readout", {}).get("isHoming"))
    scope.post("/stop")
    assert "cancelled" in scope.finish()["output"]
    readout = scope.get()["readout"]
    assert (readout["isHoming"], readout["isReferenced"]) == (False, False)
