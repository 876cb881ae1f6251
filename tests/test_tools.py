"""`make` names a tool that is missing or too old, and says how to get it."""

import os
import subprocess

import pytest
from conftest import ROOT


def check(tmp_path, *variables):
    environment = {key: value for key, value in os.environ.items() if not key.startswith("MAKE")}
    command = ["make", f"BUILD={tmp_path}/build", "INSTALL_PACKAGES=no", "tools", *variables]
    return subprocess.run(
        command, cwd=ROOT, env=environment, capture_output=True, text=True, check=False
    )


def program(path, version):
    path.write_text(f"#!/bin/sh\necho '{version}'\n")
    path.chmod(0o755)
    return path


@pytest.mark.parametrize(
    ("variable", "name", "package"),
    [
        ("VERILATOR=absent", "absent", "verilator"),
        ("RISCV=absent-", "absent-gcc", "gcc-riscv64-unknown-elf"),
        ("CXX=absent", "absent", "g++"),
    ],
)
def test_a_missing_tool_is_named(tmp_path, variable, name, package):
    done = check(tmp_path, variable)
    assert done.returncode != 0
    assert f"{name} is missing" in done.stderr
    assert f"apt-get install {package}" in done.stderr


@pytest.mark.parametrize(
    ("version", "is_enough"), [("4.228", False), ("5.006", True), ("5.100", True)]
)
def test_an_old_verilator_is_named(tmp_path, version, is_enough):
    verilator = program(tmp_path / "verilator", f"Verilator {version} 2022-10-01 rev v{version}")
    done = check(tmp_path, f"VERILATOR={verilator}")
    assert (done.returncode == 0) == is_enough
    assert (f"it is {version}, and 5.006 or later is needed" in done.stderr) != is_enough


def test_an_old_cross_compiler_is_named(tmp_path):
    program(tmp_path / "riscv64-gcc", "riscv64-unknown-elf-gcc (Vendor 2020.12) 10.2.0")
    assert "it is 10.2.0, and 12 or later" in check(tmp_path, f"RISCV={tmp_path}/riscv64-").stderr
