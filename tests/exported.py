"""A copy of the exported folder, as a user would have it."""

import shutil
import subprocess

from conftest import BUILD

TOPS = ["subnyq_core", "subnyq_system"]
OUTPUTS = "HAS_SYNC=1 HAS_ABZ=1 HAS_SERIAL=1"
LINTS = [
    ("subnyq_core", ""),
    ("subnyq_core", f"{OUTPUTS} HAS_PORT=1"),
    ("subnyq_system", ""),
    ("subnyq_system", f"{OUTPUTS} FAST_CORE=1 HAS_UART=1 HAS_BURST=1 HAS_FLASH=1"),
    ("subnyq_ad7380", ""),
    ("subnyq_ad7476a", ""),
]

# Names that a design may well have. The implicit net fails if `default_nettype none leaks.
USER_MODULES = ["ram", "cordic", "bus", "queue", "top", "VexRiscv", "InstructionCache"]
USER = "// verilator lint_off DECLFILENAME\n// verilator lint_off IMPLICIT\n`define REG_BASE 1\n"
USER += "".join(
    f"module {name} (input wire a, output wire b); assign b = !a; endmodule\n"
    for name in USER_MODULES
)
USER += "module user (input wire a, output wire b);\n"
USER += "    ram first (a, implied);\n    cordic second (implied, b);\nendmodule\n"


def run(folder, *command, env=None):
    done = subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def copy_export(parent):
    folder = shutil.copytree(BUILD / "export", parent / "copy")
    (folder / "user.v").write_text(USER)
    return folder


def lint(verilator, folder, top, parameters):
    files = ["-f", "subnyq.f", "user.v"]
    overrides = [f"-G{pair}" for pair in parameters.split()]
    run(folder, verilator, "--lint-only", "-Wall", *files, "--top-module", top, *overrides)
