"""Measures the filter of --bandwidth for figure.gp: `measure.py SUBNYQ FOLDER`."""

import io
import subprocess
import sys
import wave
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

RATE = 100_000
BANDWIDTH = 100
NOISY_CREEP = (
    *("--adc", "ad7476a", "--encoder", "noise=0.2%", "--seed", "41", "--calibrate", "off"),
    *("--pitch", "20um"),
)
CREEP = 1e-4  # m/s


def columns(command: list[str]) -> NDArray[np.float64]:
    """Time, position, velocity and acceleration."""
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return np.loadtxt(io.StringIO(text), delimiter=",", skiprows=1, usecols=range(4)).T


def response(subnyq: str, path: Path, frequency: float) -> list[float]:
    """Gains of the three columns and of the position's error, by `track` on an oscillation."""
    settled = 10 / BANDWIDTH
    time = np.arange(round(RATE * (settled + 2 / frequency))) / RATE
    omega = 2 * np.pi * frequency
    phase = 2 * np.pi * (200 * time + np.sin(omega * time))
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 2, RATE, 0, "NONE", ""))
        file.writeframes(np.round(30000 * np.c_[np.sin(phase), np.cos(phase)]).astype("<i2").data)
    rows = columns([subnyq, "track", str(path), "--bandwidth", str(BANDWIDTH), "--order", "2"])
    time, *motion = rows[:, rows[0] > settled]
    basis = np.c_[np.sin(omega * time), np.cos(omega * time), time, np.ones_like(time)]
    fits = [complex(*np.linalg.lstsq(basis, column)[0][:2]) for column in motion]
    return [abs(fit) / omega**order for order, fit in enumerate(fits)] + [abs(fits[0] - 1)]


def noise(subnyq: str, bandwidth: int) -> list[float]:
    """Of the three columns, on the simulated board. 0 is no filter."""
    settled = 6 / bandwidth if bandwidth else 0.01
    motion = f"ramp:from={CREEP},time={max(8 * settled, 0.1)}"
    options = ["--motion", motion, "--bandwidth", str(bandwidth or "off")]
    rows = columns([subnyq, "sim", *NOISY_CREEP, *options])
    time, position, velocity, acceleration = rows[:, rows[0] > settled]
    return [float(error.std()) for error in (position - CREEP * time, velocity, acceleration)]


def main(subnyq: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    frequencies = np.geomspace(BANDWIDTH / 30, BANDWIDTH * 20, 40)
    gains = [[f / BANDWIDTH, *response(subnyq, folder / "swing.wav", f)] for f in frequencies]
    np.savetxt(folder / "response.txt", gains)
    table = [[bandwidth, *noise(subnyq, bandwidth)] for bandwidth in (0, 2000, 1000, 300, 100, 30)]
    np.savetxt(folder / "noise.txt", table)
    for bandwidth, position, velocity, acceleration in table:
        name = f"{bandwidth} Hz" if bandwidth else "off"
        print(f"| {name} | {position * 1e9:.2g} | {velocity * 1e6:.2g} | {acceleration:.2g} |")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
