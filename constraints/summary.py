"""Prints nextpnr's reports, and fails unless enough of them meet timing."""

import argparse
import json
import sys
from pathlib import Path

RESOURCES = {
    "ICESTORM_LC": "cells",
    "ICESTORM_RAM": "block RAMs",
    "ICESTORM_SPRAM": "SPRAMs",
    "ICESTORM_DSP": "DSPs",
    "TRELLIS_COMB": "LUTs",
    "TRELLIS_FF": "flip-flops",
    "DP16KD": "block RAMs",
    "MULT18X18D": "multipliers",
}


def closes(path: Path, clock_mhz: float) -> bool:
    """Prints one report. The system clock is the one with the tightest constraint."""
    report = json.loads(path.read_text())
    usage = report["utilization"]
    used = [
        f"{usage[key]['used']}/{usage[key]['available']} {name}"
        for key, name in RESOURCES.items()
        if key in usage
    ]
    clocks = sorted(report["fmax"].values(), key=lambda clock: -float(clock["constraint"]))
    main = clocks[0]
    met = main["achieved"] >= clock_mhz and all(c["achieved"] >= c["constraint"] for c in clocks)
    verdict = "meets" if met else "FAILS"
    print(f"{path.parent.name}: {', '.join(used)}; ", end="")
    print(f"{main['achieved']:.2f} MHz {verdict} {clock_mhz:g} MHz")
    return bool(met)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clock-mhz", type=float, required=True)
    parser.add_argument("--must-close", type=int, required=True)
    parser.add_argument("reports", type=Path, nargs="+")
    options = parser.parse_args()
    closed = sum(closes(path, options.clock_mhz) for path in options.reports)
    if closed < options.must_close:
        sys.exit(f"timing closes on {closed} of {len(options.reports)} placement seeds")


if __name__ == "__main__":
    main()
