"""`make install`: what it leaves works without the tree."""

import os
import re
import subprocess

import pytest
from conftest import ROOT, read_rows


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def make(*args):
    """`-o all`: the build is done, and other tests are using it."""
    return run("make", "-C", ROOT, "-o", "all", *args, env={**os.environ, "MAKEFLAGS": ""})


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Moved after installing, so that a path built in would show."""
    folder = tmp_path_factory.mktemp("install")
    make("install", f"DESTDIR={folder}", "PREFIX=/with space")
    return (folder / "with space").rename(folder / "moved")


def test_installed_sim_uses_only_what_is_installed(prefix, tmp_path):
    (tmp_path / "link").symlink_to(prefix / "bin/subnyq")
    command = [
        tmp_path / "link",
        "sim",
        "--motion",
        "ramp:to=20000periods/s,time=10ms",
        "--rate",
        "10kHz",
    ]
    trace = {**os.environ, "LD_DEBUG": "files", "LD_DEBUG_OUTPUT": str(tmp_path / "loaded")}
    rows = read_rows(run(*command, cwd=tmp_path, env=trace))
    assert rows.position[-1] == pytest.approx(100, abs=0.1)
    loaded = "".join(path.read_text() for path in tmp_path.glob("loaded.*"))
    assert str(prefix) in loaded
    assert str(ROOT / "build") not in loaded


def test_the_manuals_program_links_and_tracks(prefix, tmp_path):
    program = re.search(r"```c\n(.*?)```", (ROOT / "docs/library.md").read_text(), re.DOTALL)[1]
    assert len(program.splitlines()) <= 10
    (tmp_path / "example.c").write_text(program)
    environment = {**os.environ, "PKG_CONFIG_PATH": str(prefix / "lib/pkgconfig")}
    flags = run("pkg-config", "--cflags", "--libs", "subnyq", env=environment).split()
    run("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", "example.c", *flags, cwd=tmp_path)
    assert run(tmp_path / "a.out") == "62500 periods\n"
    version = run("pkg-config", "--modversion", "subnyq", env=environment)
    assert run(prefix / "bin/subnyq", "--version") == f"subnyq {version}"


def test_only_the_header_is_exported(prefix):
    symbols = run("nm", "-g", "--defined-only", prefix / "lib/libsubnyq.a")
    header = re.sub(r"/\*.*?\*/", "", (prefix / "include/subnyq.h").read_text(), flags=re.DOTALL)
    declared = re.findall(r"^(?!typedef).*?(subnyq_\w+)\(", header, flags=re.MULTILINE)
    assert set(re.findall(r" \w (\w+)", symbols)) == set(declared)


def test_uninstall_leaves_no_file(tmp_path):
    make("install", f"PREFIX={tmp_path}")
    assert (tmp_path / "share/man/man1/subnyq.1").read_text().startswith(".TH SUBNYQ 1")
    make("uninstall", f"PREFIX={tmp_path}")
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
