"""What users made with the release still works. Commit 958e55f wrote all of tests/released."""

import csv
import os
import select
import struct
import tty
import zlib

import numpy as np
import pytest
from conftest import ROOT, read_rows, subnyq
from served import served, wait_until

RELEASED = ROOT / "tests/released"
SETTINGS_OFFSET, FLASH_BYTES = 0x240000, 4 << 20
SPEED = 23456  # periods/s

INFO, GET, SET, STOP, START, STREAM, PRESET = 1, 2, 3, 5, 6, 7, 8
DONE, REFUSED, ROWS, RAW_ROWS, END = 0x40, 0x41, 0x81, 0x82, 0x83
INFO_FIELDS = [
    "clock_hz",
    "adc_bits",
    "state",
    "flags",
    "period_ticks",
    "witness_every",
    "batch",
    "stride",
]


class Version1:
    """A client of protocol version 1, byte for byte. It shares no code with the product."""

    def __init__(self, port):
        self.file = os.open(port, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self.file)
        self.sequence = 0
        self.unread = b""

    def read(self, count):
        while len(self.unread) < count:
            assert select.select([self.file], [], [], 60)[0]
            self.unread += os.read(self.file, 4096)
        taken, self.unread = self.unread[:count], self.unread[count:]
        return taken

    def receive(self):
        head = self.read(8)
        sync, version, kind, sequence, length = struct.unpack("<HBBHH", head)
        payload = self.read(length)
        assert (sync, version) == (0x5AA5, 1)
        assert self.read(4) == struct.pack("<I", zlib.crc32(head + payload))
        return kind, sequence, payload

    def ask(self, kind, layout="", *values, answer=DONE):
        self.sequence += 1
        payload = struct.pack("<" + layout, *values)
        frame = struct.pack("<HBBHH", 0x5AA5, 1, kind, self.sequence, len(payload)) + payload
        os.write(self.file, frame + struct.pack("<I", zlib.crc32(frame)))
        while (reply := self.receive())[0] >= 0x80:
            pass
        assert reply[:2] == (answer, self.sequence)
        return reply[2]

    def info(self):
        info = dict(zip(INFO_FIELDS, struct.unpack_from("<8I", self.ask(INFO)), strict=True))
        return info | {"state": info["state"] & 0xFF}  # the bits that the release defined

    def settings(self):
        return dict(struct.iter_unpack("<Iq", self.ask(GET)))

    def rows(self, kind, count):
        """Columns: sample, period in ticks, and the fields of a row."""
        rows = []
        while len(rows) < count:
            found, _, payload = self.receive()
            assert found == kind
            first, stride, ticks = struct.unpack_from("<QII", payload)
            fields = struct.iter_unpack("<qiiHh" if kind == ROWS else "<qiiHhhh", payload[16:])
            rows += [(first + n * stride, ticks, *row) for n, row in enumerate(fields)]
        return np.array(rows).T


@pytest.fixture
def client():
    with served("--motion", f"ramp:from={SPEED}") as port:
        board = Version1(port)
        wait_until(lambda: board.info()["flags"] == 0)
        yield board
        os.close(board.file)


def assert_steady(rows, info):
    sample, ticks, position, velocity, _, flags = rows[:6]
    period = info["period_ticks"] / info["clock_hz"]
    assert set(ticks) == {info["period_ticks"]}
    assert set(np.diff(sample)) == {info["stride"]}
    assert info["stride"] * period == pytest.approx(1e-4)
    assert np.abs(np.diff(position) / 65536 - SPEED * 1e-4).max() < 0.003
    assert np.abs(velocity / 65536 / period - SPEED).max() < 300
    assert not flags.any()


def test_version_1_streams_a_row_every_100_us(client):
    info = client.info()
    assert client.settings()[1] == 1e9 * info["period_ticks"] / info["clock_hz"]
    client.ask(PRESET, "q", 1 << 40)
    client.ask(STREAM, "II", 1, 1)
    rows = client.rows(ROWS, 300)
    assert_steady(rows, info)
    assert 0 < rows[2][0] - (1 << 40) < 65536 * SPEED
    client.ask(STREAM, "II", 0, 1)
    assert client.info() == info


def test_version_1_records_pairs_at_the_default_rate(client):
    """These are the requests of the released `record --raw`, which needs a stride of 1."""
    before = client.info()
    client.settings()
    client.ask(STREAM, "II", 0, 1)
    info = client.info()
    assert info["stride"] == 1
    client.ask(STREAM, "II", 2, 1)
    rows = client.rows(RAW_ROWS, 300)
    client.ask(STREAM, "II", 0, 1)
    assert_steady(rows, info)
    at_rest = (rows[8] + 1j * rows[7]) * np.exp(-2j * np.pi * SPEED * 1e-4 * rows[0])
    assert np.abs(np.angle(at_rest / at_rest[0])).max() < 0.01
    assert client.info() == before


def test_version_1_states_a_rate_and_is_held_to_it(client):
    client.ask(SET, "Iq", 9, 1)  # batch
    assert (client.settings()[1], client.info()["batch"]) == (100000, 1)
    reason, setting, limit = struct.unpack("<IIq", client.ask(SET, "Iq", 1, 10000, answer=REFUSED))
    assert (reason, setting) == (5, 1)
    client.ask(SET, "IqIq", 1, limit, 9, 0)
    assert client.settings()[1] == limit
    client.ask(STREAM, "II", 0, 1)
    assert client.info()["stride"] > 1

    client.ask(STOP)
    client.ask(START, "QQq", 100, 7, 0)
    assert client.rows(END, 1)[0].tolist() == [106]


def test_stored_settings_load_whole(tmp_path):
    flash = tmp_path / "flash.bin"
    stored = b"\xff" * SETTINGS_OFFSET + (RELEASED / "settings.bin").read_bytes()
    flash.write_bytes(stored.ljust(FLASH_BYTES, b"\xff"))
    wanted = set((RELEASED / "settings.txt").read_text().split())
    assert "period=100us" in wanted
    for _ in "as released", "saved again":
        with served("--flash", flash) as port:
            assert wanted <= set(subnyq("get", "--port", port).stdout.split())
            subnyq("save", "--port", port)


def test_recordings_open_whole():
    then = read_rows((RELEASED / "pairs.csv").read_text())
    options = ("--order", 2, "--calibrate", "off", "--pitch", "20um")
    now = read_rows(subnyq("track", RELEASED / "pairs.wav", *options).stdout)
    assert (now.header, now.time.tolist()) == (then.header, then.time.tolist())
    assert np.abs(now.position - then.position).max() < 1e-9

    again = read_rows(subnyq("sim", "--motion", RELEASED / "pairs.csv", "--pitch", "20um").stdout)
    assert again.trusted[-1]
    assert again.time[-1] == pytest.approx(then.time[-1], abs=1e-4)
    assert np.abs(again.position - np.interp(again.time, then.time, then.position)).max() < 1e-6


@pytest.mark.parametrize(("board", "adc"), [("icebreaker", "ad7476a"), ("ulx3s", "ad7380")])
def test_every_top_rate_is_still_accepted(board, adc):
    with (RELEASED / "top_rates.csv").open() as file:
        cases = [case for case in csv.DictReader(file) if case.pop("board") == board]
    assert cases
    with served("--board", board, "--adc", adc, "--motion", "ramp:to=0") as port:
        stopper = Version1(port)  # a simulated board at its top rate answers too slowly
        stopper.ask(STOP)
        os.close(stopper.file)
        for case in cases:
            case["rate"] = case.pop("rate_hz")
            subnyq("set", "--port", port, *(f"{name}={value}" for name, value in case.items()))
