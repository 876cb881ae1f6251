"""Packs a raw binary: `pack.py image IN OUT` for the flash, `pack.py rom IN OUT` for Verilog."""

import struct
import sys
import zlib
from pathlib import Path

ROM_WORDS = 256


def image(code: bytes) -> bytes:
    return b"SNQ1" + struct.pack("<II", len(code), zlib.crc32(code)) + code


def rom(code: bytes) -> bytes:
    words = struct.unpack(f"<{ROM_WORDS}I", code.ljust(4 * ROM_WORDS, b"\0"))
    return "".join(f"words[{n}] = 32'h{word:08x};\n" for n, word in enumerate(words)).encode()


if __name__ == "__main__":
    kind, source, target = sys.argv[1:]
    packed = {"image": image, "rom": rom}[kind](Path(source).read_bytes())
    output = Path(target)
    # An unchanged ROM keeps its date, which spares a new build of the gateware.
    if kind == "image" or not output.exists() or output.read_bytes() != packed:
        output.write_bytes(packed)
