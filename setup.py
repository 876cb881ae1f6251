"""Compiles the command's own C into the Python package. pyproject.toml has the rest.

The library is loaded through ctypes, so it needs no Python headers, and one wheel suits every
version of Python.
"""

import re
from glob import glob
from pathlib import Path

from setuptools import Extension, setup

INCLUDE = re.compile(r'^#include "(.+)"', re.MULTILINE)


def needed_files() -> list[str]:
    """The binding and sw/lib, all that they include, and the source file beside each header."""
    found: set[Path] = set()
    pending = [Path(name) for name in glob("sw/python/native/*.c") + glob("sw/lib/*/*.c")]
    while pending:
        path = pending.pop().resolve()
        if path.is_file() and path not in found:
            found.add(path)
            pending.append(path.with_suffix(".c"))
            for name in INCLUDE.findall(path.read_text(encoding="utf-8")):
                pending += [Path(name), path.parent / name]
    return sorted(str(path.relative_to(Path.cwd())) for path in found)


BUILD = "build/python"
FILES = needed_files()
LIBRARY = Extension(
    "subnyq.libbinding",
    sources=[name for name in FILES if name.endswith(".c")],
    depends=[name for name in FILES if not name.endswith(".c")],
    include_dirs=["."],
    define_macros=[("_GNU_SOURCE", None)],
    extra_compile_args=[
        "-std=c11",
        "-O3",
        "-funroll-loops",
        "-g0",
        "-fvisibility=hidden",
        "-ffunction-sections",
    ],
    extra_link_args=["-Wl,--gc-sections", "-Wl,--no-undefined"],
    libraries=["m"],
    py_limited_api=True,
)

Path(BUILD).mkdir(parents=True, exist_ok=True)
setup(
    version=re.findall(r'RELEASE_VERSION "(.*)"', Path("sw/host/version.h").read_text())[0],
    ext_modules=[LIBRARY],
    options={
        "build": {"build_base": BUILD},
        "egg_info": {"egg_base": BUILD},
        "bdist_wheel": {"py_limited_api": "cp310"},
    },
)
