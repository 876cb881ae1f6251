"""Stands in for openFPGALoader 0.10, with its habits: `stand_in_programmer.py FOLDER OPTIONS...`.

FOLDER/flash is the chip. Other files there are conditions: `protected` guards the first 2 MiB,
`bad-cell` holds an address that stays erased, `unplugged` hides the board, and `unreadable` makes
reads fail once something has been written.
"""

import argparse
import sys
from pathlib import Path

BLOCK = 0x10000

parser = argparse.ArgumentParser()
parser.add_argument("folder", type=Path)
parser.add_argument("-b", required=True, choices=["ice40_generic", "ulx3s"])
parser.add_argument("-f", "--write-flash", action="store_true")
parser.add_argument("--dump-flash", action="store_true")
parser.add_argument("--unprotect-flash", action="store_true")
parser.add_argument("--offset", type=int, default=0)
parser.add_argument("--file-size", type=int)
parser.add_argument("file", type=Path, nargs="?")
options = parser.parse_intermixed_args()
folder = options.folder

if (folder / "unplugged").exists():
    sys.exit("unable to open ftdi device")
flash = bytearray((folder / "flash").read_bytes())
offset = options.offset % len(flash)

if options.dump_flash and not options.write_flash:
    if not ((folder / "unreadable").exists() and (folder / "written").exists()):
        options.file.write_bytes(flash[offset : offset + options.file_size])
elif not options.file:
    if options.unprotect_flash:
        (folder / "protected").unlink(missing_ok=True)
elif (folder / "protected").exists() and offset <= 0x200000 and not options.unprotect_flash:
    print("Error: block protection is set", file=sys.stderr)
    sys.exit(options.b == "ulx3s")
elif options.write_flash or options.b == "ice40_generic":
    data = options.file.read_bytes()
    if options.file.suffix == ".bit":
        data = data[data.index(b"\xff\xff\xbd\xb3") :]
    data = data.ljust(-(-len(data) // BLOCK) * BLOCK, b"\xff")
    flash[offset : offset + len(data)] = data
    if (folder / "bad-cell").exists():
        flash[int((folder / "bad-cell").read_text())] = 0xFF
    (folder / "flash").write_bytes(flash)
    (folder / "written").touch()
