"""Includes go one way: between modules, between folders, and between the parts of the tree."""

import graphlib
import os
import re
from pathlib import Path

import pytest
from conftest import ROOT

INCLUDE = re.compile(r'^\s*#\s*include\s+["<](.+)[">]', re.MULTILINE)
SEARCHED = [Path("."), Path("sw/firmware/core")]

# What counts as one node. A module is a source file with its header. sim/ counts as one folder.
UNITS = {
    "module": lambda path: path.with_suffix(""),
    "folder": lambda path: path.parent if path.parts[0] == "sw" else Path("sim"),
    "part": lambda path: Path(*path.parts[: 2 if path.parts[0] == "sw" else 1]),
}


def includes(root):
    """Each (file, included file), from `root`. System and generated headers are left out."""
    for path in [*root.glob("sw/**/*"), *root.glob("sim/**/*")]:
        if path.suffix in (".c", ".h", ".cpp", ".S", ".def"):
            source = path.relative_to(root)
            for name in INCLUDE.findall(path.read_text()):
                places = (folder / name for folder in [source.parent, *SEARCHED])
                found = next((place for place in places if (root / place).is_file()), None)
                if found:
                    yield source, Path(os.path.normpath(found))


def circle(root, unit):
    graph = {}
    for source, header in includes(root):
        if unit(source) != unit(header):
            graph.setdefault(unit(source), set()).add(unit(header))
    assert graph
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return " <- ".join(map(str, error.args[1]))
    return None


@pytest.mark.parametrize("unit", UNITS)
def test_no_include_circle(unit):
    assert circle(ROOT, UNITS[unit]) is None


@pytest.mark.parametrize(
    ("unit", "there", "back"),
    [
        ("module", ("sw/lib/a/x.c", "y.h"), ("sw/lib/a/y.c", "x.h")),
        ("folder", ("sw/lib/a/x.c", "../b/y.h"), ("sw/lib/b/z.c", "../a/x.h")),
        ("part", ("sim/a/x.c", "sw/host/y.h"), ("sw/host/b/z.c", "sim/x.h")),
    ],
)
def test_a_planted_circle_is_found(tmp_path, unit, there, back):
    for source, name in (there, back):
        header = tmp_path / (name if name.startswith(("sw", "sim")) else Path(source).parent / name)
        for path, text in ((tmp_path / source, f'#include "{name}"\n'), (header, "")):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
    assert circle(tmp_path, UNITS[unit])
