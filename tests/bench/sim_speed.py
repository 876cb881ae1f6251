"""Holds the processor time of `subnyq sim --motion sine` against that of the release.

`sim_speed.py COMMAND FOLDER` builds the release in FOLDER, once, from the repository's history.
"""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

RELEASE = "958e55f"
MOST_RATIO = 0.6
RACES = 5
TURN_S = 0.02
RELEASE_TARGETS = [
    "build/subnyq",
    "build/lib/subnyq/firmware.bin",
    "build/lib/subnyq/icebreaker-ad7476a.so",
]


def build_release(folder):
    """Returns its command, or None if the history is absent. It uses this Python's packages."""
    if not (folder / "Makefile").exists():
        if not shutil.which("git"):
            return None
        archive = subprocess.run(["git", "archive", RELEASE], capture_output=True)
        if archive.returncode != 0:
            return None
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    installed = ["build/setup/debian-build", "build/setup/pypi/sw/tools/installed"]
    make = ["make", "-C", folder, f"VENV={sys.prefix}", *(f"--old-file={i}" for i in installed)]
    alone = {name: value for name, value in os.environ.items() if not name.startswith("MAKE")}
    subprocess.run(make + RELEASE_TARGETS, env=alone, stdout=subprocess.DEVNULL, check=True)
    return folder / "build/subnyq"


def race(commands):
    """The processor time of each. They take short turns, so that other load slows them alike."""
    running, seconds = {}, {}
    try:
        for command in commands:
            running[command] = subprocess.Popen(
                [command, "sim", "--motion", "sine"],
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            running[command].send_signal(signal.SIGSTOP)
        while running:
            for command, process in list(running.items()):
                os.kill(process.pid, signal.SIGCONT)
                time.sleep(TURN_S)
                os.kill(process.pid, signal.SIGSTOP)
                has_ended, status, usage = os.wait4(process.pid, os.WNOHANG)
                if has_ended:
                    process.returncode = os.waitstatus_to_exitcode(status)
                    del running[command]
                    assert process.returncode == 0, f"{command} failed"
                    seconds[command] = usage.ru_utime + usage.ru_stime
    finally:
        for process in running.values():
            process.kill()
    return [seconds[command] for command in commands]


def main(command, folder):
    release = build_release(Path(folder))
    if release is None:
        print(f"subnyq sim: not measured, since the history with commit {RELEASE} is absent")
        return True
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})  # processors differ in their load
    races = sorted((race([command, release]) for _ in range(RACES)), key=lambda r: r[0] / r[1])
    ratios = [ours / theirs for ours, theirs in races]
    ours, theirs = races[RACES // 2]
    print(
        f"subnyq sim --motion sine: {ours:.2f} s, {ours / theirs:.2f} of commit {RELEASE} "
        f"({theirs:.2f} s); {ratios[0]:.2f} to {ratios[-1]:.2f} in {RACES} races; "
        f"the limit is {MOST_RATIO}"
    )
    return ours / theirs <= MOST_RATIO


if __name__ == "__main__":
    sys.exit(0 if main(*sys.argv[1:]) else 1)
