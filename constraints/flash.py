"""Writes bitstream and firmware to a board's flash through openFPGALoader, and reads them back.

The programmer's exit status proves nothing: it is 0 after a failed write to an iCE40, and after a
failed read of either family. So only the bytes that come back count. See docs/bring-up.md.
"""

import argparse
import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ICE40_PREAMBLE = bytes.fromhex("7eaa997e")
ECP5_PREAMBLE = bytes.fromhex("ffffbdb3")
ECP5_SET_CONTROL = bytes.fromhex("22000000")
ECP5_MULTIBOOT = 1 << 20  # in the word that follows that command
HEAD_BYTES = 1024  # hold a bitstream's comment, preamble and first commands

UNREACHABLE = """cannot read the board's flash, and nothing was written.
Check BOARD, and the cable (socket US1 on a ULX3S). You must be in the group plugdev. If
openFPGALoader has just been installed, replug the board, so that its udev rules apply."""
BOOTLOADER = """the flash holds a bootloader, and nothing was written.
subnyq needs the flash from address 0, so the two cannot share it. To erase the bootloader and lift
its write protection, run `make flash` again with ERASE_BOOTLOADER=yes."""
PROTECTED = """If the programmer reports block protection, a bootloader may have set it.
ERASE_BOOTLOADER=yes lifts the protection, and erases what it protects."""


class Failure(Exception):
    pass


@dataclass
class Programmer:
    command: list[str]

    def run(self, *options: str) -> int:
        command = [*self.command, *options]
        print(shlex.join(command), flush=True)
        try:
            return subprocess.run(command, check=False).returncode
        except OSError as error:
            raise Failure(f"cannot run {command[0]}: {error.strerror}") from error

    def read(self, offset: int, size: int) -> bytes | None:
        with tempfile.TemporaryDirectory() as folder:
            dump = Path(folder) / "dump.bin"
            self.run("--dump-flash", "--offset", str(offset), "--file-size", str(size), str(dump))
            held = dump.read_bytes() if dump.exists() else b""
        return held if len(held) == size else None


def starts_other_images(head: bytes) -> bool:
    """Whether the flash begins with a multiboot image, as every FPGA bootloader must."""
    if ECP5_PREAMBLE in head:
        control = head.partition(ECP5_PREAMBLE)[2][:64].partition(ECP5_SET_CONTROL)[2][:4]
        return bool(int.from_bytes(control, "big") & ECP5_MULTIBOOT)
    return head.count(ICE40_PREAMBLE) > 1  # one for each entry of the table of images


def has_bootloader(programmer: Programmer, firmware_offset: int) -> bool:
    head = programmer.read(0, HEAD_BYTES)
    if head is not None and starts_other_images(head):
        return True
    # The ULX3S's DFU bootloader keeps the user's bitstream where the firmware goes.
    slot = None if head is None else programmer.read(firmware_offset, HEAD_BYTES)
    if slot is None:
        raise Failure(UNREACHABLE)
    return not slot.startswith(b"SNQ1") and (ECP5_PREAMBLE in slot or ICE40_PREAMBLE in slot)


def verify(programmer: Programmer, path: Path, offset: int, limit: int | None = None) -> None:
    wanted = path.read_bytes()[:limit]
    held = programmer.read(offset, len(wanted))
    if held is None:
        raise Failure(f"cannot read {path} back from the flash. Check the cable, and try again.")
    if path.suffix == ".bit" and ECP5_PREAMBLE in wanted[:HEAD_BYTES]:
        # The programmer leaves out the comment before the preamble.
        start = max(held.find(ECP5_PREAMBLE, 0, HEAD_BYTES), 0)
        wanted, held, offset = wanted[wanted.find(ECP5_PREAMBLE) :], held[start:], offset + start
    if not held.startswith(wanted):
        same = next((n for n, byte in enumerate(held) if byte != wanted[n]), len(held))
        raise Failure(
            f"the flash does not hold {path}: it differs at {offset + same:#x}.\n{PROTECTED}"
        )


def write(programmer: Programmer, path: Path, offset: int, options: list[str]) -> None:
    if programmer.run("--write-flash", *options, "--offset", str(offset), str(path)) != 0:
        raise Failure(f"the programmer failed to write {path}.\n{PROTECTED}")
    verify(programmer, path, offset)


def check_fits(path: Path, room: int, following: str) -> None:
    if (size := path.stat().st_size) > room:
        raise Failure(f"{path} has {size} bytes, and only {room} fit before the {following}.")


def address_of(name: str, registers: Path) -> int:
    found = re.search(rf"{name} (0x\w+)", registers.read_text())
    if not found:
        raise Failure(f"{registers} does not define {name}.")
    return int(found[1], 16)


def flash(arguments: argparse.Namespace) -> None:
    firmware_offset = address_of("FLASH_IMAGE_OFFSET", arguments.registers)
    settings_offset = address_of("FLASH_SETTINGS_OFFSET", arguments.registers)
    check_fits(arguments.bitstream, firmware_offset, "firmware")
    check_fits(arguments.firmware, settings_offset - firmware_offset, "settings")
    if arguments.programmer is None:
        return
    # With either of these, a request to read would write instead.
    words = shlex.split(arguments.programmer)
    programmer = Programmer([word for word in words if word not in ("-f", "--write-flash")])

    found = has_bootloader(programmer, firmware_offset)
    if found and not arguments.erase_bootloader:
        raise Failure(BOOTLOADER)
    options = ["--unprotect-flash"] if arguments.erase_bootloader else []
    if options:
        print("Erasing the bootloader." if found else "Lifting any write protection.", flush=True)
        programmer.run(*options)  # with a file, it would put the protection back afterwards

    # The bitstream goes first: after each write, the programmer fails unless an ECP5 can configure.
    write(programmer, arguments.bitstream, 0, options)
    write(programmer, arguments.firmware, firmware_offset, options)
    verify(programmer, arguments.bitstream, 0, HEAD_BYTES)  # too small a flash wraps round to it
    print("The flash holds the bitstream and the firmware. Next, run `subnyq check`.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--programmer", help="its command line; without, only sizes are checked")
    parser.add_argument("--erase-bootloader", action="store_true")
    for name in "registers", "bitstream", "firmware":
        parser.add_argument(name, type=Path)
    try:
        flash(parser.parse_args())
    except (Failure, OSError) as failure:
        sys.exit(f"flash: {failure}")


if __name__ == "__main__":
    main()
