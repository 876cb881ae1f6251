"""`make flash` against a stand-in programmer, with made-up bitstreams."""

import os
import random
import subprocess
import sys

import pytest
from conftest import BUILD, ROOT

FIRMWARE, SETTINGS = 0x200000, 0x240000
# The first bytes of what ecppack writes without and with --bootaddr, and of an iCE40's images.
ECP5 = "ff00 ffffffbdb3 ffffffff 3b000000 e200000021111043 22000000 {} 46000000"
PLAIN = {
    "ulx3s": bytes.fromhex(ECP5.format("40000030")),
    "icebreaker": bytes.fromhex("ff0000ff 7eaa997e 5100 0105"),
}
BOOTLOADER = {
    "ulx3s": bytes.fromhex(ECP5.format("40100000")),
    "icebreaker": bytes.fromhex("7eaa997e 920000 44030000a0 820000 0108").ljust(32, b"\0") * 5,
}


class Board:
    def __init__(self, name, folder):
        self.name, self.folder = name, folder
        self.chip = folder / "flash"
        self.chip.write_bytes(b"\xff" * (4 << 20))
        self.put(SETTINGS, b"precious")
        self.bitstream = folder / ("subnyq.bit" if name == "ulx3s" else "subnyq.bin")
        self.body = bytes(random.Random(1).choices(range(255), k=5000))
        self.bitstream.write_bytes(PLAIN[name] + self.body)

    def put(self, offset, data):
        with self.chip.open("r+b") as chip:
            chip.seek(offset)
            chip.write(data)

    def flash(self, *variables):
        programmer = f"{sys.executable} -S {ROOT}/tests/stand_in_programmer.py {self.folder}"
        command = ["make", "flash", "--old-file=bitstream", f"BOARD={self.name}", *variables]
        return subprocess.run(
            [*command, f"BITSTREAM={self.bitstream}", f"PROGRAMMER={programmer}"],
            cwd=ROOT,
            env={key: value for key, value in os.environ.items() if not key.startswith("MAKE")},
            capture_output=True,
            text=True,
            check=False,
        )

    def assert_flashes(self, *variables):
        done = self.flash(*variables)
        assert done.returncode == 0, done.stderr
        held = self.chip.read_bytes()
        assert 0 < held.find(self.body) <= len(PLAIN[self.name])
        assert held[FIRMWARE:].startswith((BUILD / "lib/subnyq/firmware.bin").read_bytes())
        assert held[SETTINGS:].startswith(b"precious")
        return done

    def assert_fails(self, cause, *variables):
        done = self.flash(*variables)
        assert done.returncode != 0
        assert cause in done.stderr
        assert "The flash holds" not in done.stdout

    def assert_refuses(self, cause, *variables):
        before = self.chip.read_bytes()
        self.assert_fails(cause, *variables)
        assert self.chip.read_bytes() == before


@pytest.fixture(params=PLAIN)
def board(request, tmp_path):
    return Board(request.param, tmp_path)


def test_a_blank_flash_is_written_and_so_is_an_ordinary_design(board):
    board.assert_flashes()
    board.put(100, b"another design")
    board.assert_flashes()


@pytest.mark.parametrize("address", [4000, FIRMWARE + 2])
def test_a_bad_cell_fails_though_the_programmer_succeeds(board, address):
    (board.folder / "bad-cell").write_text(str(address))
    board.assert_fails(f"differs at {address:#x}")


def test_what_cannot_be_read_back_fails(board):
    (board.folder / "unreadable").touch()
    board.assert_fails("back from the flash")


def test_a_flash_that_is_too_small_fails(board):
    board.chip.write_bytes(b"\xff" * FIRMWARE)
    board.assert_fails(f"does not hold {board.bitstream}")


def test_a_bootloader_goes_only_when_asked(board):
    board.put(0, BOOTLOADER[board.name])
    board.assert_refuses("holds a bootloader")
    (board.folder / "protected").touch()
    board.assert_refuses("ERASE_BOOTLOADER=yes", "ERASE_BOOTLOADER=no")
    said = board.assert_flashes("ERASE_BOOTLOADER=yes").stdout
    assert said.index("Erasing the bootloader") < said.index("--unprotect-flash")
    board.assert_flashes()


def test_other_signs_of_a_bootloader_are_heeded(board):
    (board.folder / "protected").touch()
    board.assert_refuses("ERASE_BOOTLOADER=yes")
    (board.folder / "protected").unlink()
    board.put(FIRMWARE, PLAIN[board.name])
    board.assert_refuses("holds a bootloader")


def test_nothing_is_written_without_a_board_or_without_room(board):
    (board.folder / "unplugged").touch()
    board.assert_refuses("replug the board")
    (board.folder / "unplugged").unlink()
    board.bitstream.write_bytes(PLAIN[board.name].ljust(FIRMWARE + 1, b"\0"))
    board.assert_refuses("fit before the firmware")
