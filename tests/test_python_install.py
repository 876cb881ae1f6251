"""The Python package builds and runs where a user would install it, and under sanitizers."""

import os
import re
import runpy
import shutil
import subprocess
import sys

import pytest
from conftest import BUILD, ROOT


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def wheel(_):
    (path,) = (BUILD / "python").glob("*.whl")
    return path


def copy_sources(folder):
    """The working tree without gateware, firmware, simulator or build."""
    shutil.copytree(ROOT / "sw", folder / "sw", ignore=shutil.ignore_patterns("firmware"))
    for name in ["pyproject.toml", "setup.py", "README.md", ".gitignore"]:
        shutil.copy(ROOT / name, folder)
    return folder


def git_url(folder):
    copy_sources(folder)
    git = ["git", "-C", folder, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in [["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "test"]]:
        run(*git, *step)
    return f"git+file://{folder}"


@pytest.mark.slow
@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_examples_run_in_a_fresh_environment(source, tmp_path):
    python = tmp_path / "venv/bin/python"
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    pip = [sys.executable, "-m", "pip", "--python", python]
    run(*pip, "install", "--no-compile", source(tmp_path / "repository"), cwd=tmp_path)

    for page in ["README.md", "docs/python.md"]:
        examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
        script = "".join(example for example in examples if "Board(" not in example)
        promised = re.findall(r"^print\(.*\) +# (.*)", script, re.MULTILINE)
        (tmp_path / "example.py").write_text(script)
        printed = run(python, "-I", "-W", "error", "example.py", cwd=tmp_path)
        assert promised and printed.splitlines() == promised
    assert list(tmp_path.glob("venv/lib/*/site-packages/subnyq/py.typed"))


def test_it_needs_no_library_but_that_of_c(monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr("setuptools.setup", lambda **_: None)
    files = runpy.run_path("setup.py")["FILES"]
    assert "sw/host/track/track.c" in files
    for name in files:
        assert not re.search(r"<(sndfile|zlib|matio|microhttpd)\.h>", (ROOT / name).read_text())


@pytest.mark.slow
def test_under_sanitizers(tmp_path):
    flags = "-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all -fno-wrapv"
    site = tmp_path / "site"
    install = ["pip", "install", "--no-build-isolation", "--no-deps", "--target", site]
    building = {**os.environ, "CC": "gcc", "CFLAGS": flags, "LDFLAGS": flags}
    run(sys.executable, "-m", *install, copy_sources(tmp_path / "sources"), env=building)
    assert b"__asan_init" in (site / "subnyq/libbinding.abi3.so").read_bytes()

    runtime = run("gcc", "-print-file-name=libasan.so").strip()
    checked = {"LD_PRELOAD": runtime, "ASAN_OPTIONS": "detect_leaks=0", "PYTHONMALLOC": "malloc"}
    tests = ["pytest", "-s", "-o", f"pythonpath={site}", "test_python.py", "test_python_board.py"]
    options = {"cwd": ROOT / "tests", "env": {**os.environ, **checked}}
    run(sys.executable, "-m", *tests, "-m", "not slow", **options)
