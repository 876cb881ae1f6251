"""Packs a raw binary: `pack.py KIND IN OUT`.

An `image` is for the flash, a `rom` is Verilog, and a `preload` is for $readmemh into the RAM.
"""

import struct
import sys
import zlib
from pathlib import Path

ROM_WORDS = 256
PRELOADED_WORDS = 16384  # the first memory of subnyq_ram


def image(code: bytes) -> bytes:
    return b"SNQ1" + struct.pack("<II", len(code), zlib.crc32(code)) + code


def words_of(code: bytes, count: int) -> tuple[int, ...]:
    if len(code) > 4 * count:
        sys.exit(f"{len(code)} bytes do not fit a memory of {4 * count}")
    return struct.unpack(f"<{count}I", code.ljust(4 * count, b"\0"))


def preload(code: bytes) -> bytes:
    return "".join(f"{word:08x}\n" for word in words_of(code, PRELOADED_WORDS)).encode()


def rom(code: bytes) -> bytes:
    words = words_of(code, ROM_WORDS)
    return "".join(f"words[{n}] = 32'h{word:08x};\n" for n, word in enumerate(words)).encode()


if __name__ == "__main__":
    kind, source, target = sys.argv[1:]
    packed = {"image": image, "rom": rom, "preload": preload}[kind](Path(source).read_bytes())
    output = Path(target)
    # An unchanged ROM keeps its date, which spares a new build of the gateware.
    if kind != "rom" or not output.exists() or output.read_bytes() != packed:
        output.write_bytes(packed)
