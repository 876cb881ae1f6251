"""Prints the paper's Tables I to IV from the runs in a folder. Fails where they differ from it."""

import csv
import re
import sys
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

PITCH = 1.27e-3
STROKE = 0.690
ORDERS = (1, 2, 3, 4)
PROFILES = (1, 2)
QUANTITIES = ("velocity, m/s", "acceleration, m/s^2", "jerk, m/s^3", "4th derivative, m/s^4")
METRES = {"m": 1, "mm": 1e-3, "um": 1e-6, "nm": 1e-9, "pm": 1e-12}

PAPER_LIMITS = (0.648, 661, 6.74e5, 6.88e8)
PAPER_PEAKS = {1: (5.99, 376, 6.47e5, 1.07e9), 2: (3.34, 665, 5.40e5, 9.28e8)}
PAPER_TRACKED = {1: (False, True, True, False), 2: (False, False, True, False)}
PAPER_TOLERANCE = 0.002


@dataclass
class Run:
    period: float
    positions: list[float]
    lost: bool
    worst_error: float  # against the true motion, in the rows that are trusted

    @property
    def tracked(self) -> bool:
        ends_right = abs(self.positions[-1] - STROKE) < PITCH / 100
        return ends_right and self.worst_error < PITCH / 100 and not self.lost

    def peak(self, order: int) -> float:
        values = self.positions
        for _ in range(order):
            values = [(after - before) / self.period for before, after in pairwise(values)]
        return max(map(abs, values))

    def verdict(self) -> str:
        if self.tracked:
            return f"yes, within {100 * self.worst_error / PITCH:.3f} % of a pitch"
        return f"no, ends at {self.positions[-1]:.3f} m"


def read_run(folder: Path, profile: int, mode: object) -> Run:
    path = folder / f"profile{profile}-{mode}.csv"
    with path.open() as file:
        rows = list(csv.DictReader(file))
    worst = re.search(r"at most (\S+) (\S+) in trusted", path.with_suffix(".txt").read_text())
    if not worst:
        sys.exit(f"the summary of {path} gives no error")
    return Run(
        period=float(rows[-1]["time_s"]) / (len(rows) - 1),
        positions=[float(row["position_m"]) for row in rows],
        lost="lost" in rows[-1]["status"],
        worst_error=float(worst[1]) * METRES.get(worst[2], float("inf")),
    )


def compare(title: str, ours: list[float], paper: tuple[float, ...]) -> bool:
    print(f"\n{title:44}{'this run':>10}{'paper':>10}")
    for name, value, printed in zip(QUANTITIES, ours, paper, strict=True):
        print(f"  {name:42}{value:10.4g}{printed:10.3g}{100 * (value / printed - 1):+8.2f} %")
    return all(abs(a / b - 1) < PAPER_TOLERANCE for a, b in zip(ours, paper, strict=True))


def print_tracking(folder: Path) -> bool:
    print(f"\n{'Table IV. Tracked?':22}{'profile 1':34}{'profile 2':34}paper")
    same = True
    for order in ORDERS:
        runs = [read_run(folder, profile, order) for profile in PROFILES]
        paper = [PAPER_TRACKED[profile][order - 1] for profile in PROFILES]
        answers = ", ".join("yes" if tracked else "no" for tracked in paper)
        print(f"  n = {order:<16}{runs[0].verdict():34}{runs[1].verdict():34}{answers}")
        same &= [run.tracked for run in runs] == paper
    runs = [read_run(folder, profile, "default") for profile in PROFILES]
    print(f"  {'default mode':20}{runs[0].verdict():34}{runs[1].verdict()}")
    return same and all(run.tracked for run in runs)


def main(folder: Path) -> None:
    runs = {profile: read_run(folder, profile, 3) for profile in PROFILES}
    period = runs[1].period
    print(f"\nCo-simulated at a pitch of {1e3 * PITCH:g} mm, ", end="")
    print(f"every {1e3 * period:.3f} ms ({1e-3 / period:.2f} kHz)")
    limits = [PITCH / 2 / period**order for order in ORDERS]
    same = compare("Table I. Limits of n = 1 to 4", limits, PAPER_LIMITS)
    for profile, number in zip(PROFILES, ("II", "III"), strict=True):
        peaks = [runs[profile].peak(order) for order in ORDERS]
        title = f"Table {number}. Peaks of profile {profile}, at n = 3"
        same &= compare(title, peaks, PAPER_PEAKS[profile])
    same &= print_tracking(folder)
    print(f"\nFigures 1 to 6 are {folder}/figure1.png to figure6.png.")
    if not same:
        sys.exit("These results differ from the paper's.")
    print("All four tables agree with the paper.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
