"""Times subnyq_unwrap() at order 3 against numpy.unwrap: `host_speed.py SHARED_LIBRARY`."""

import ctypes
import sys
import time

import numpy as np

SAMPLES = 10_000_000
STEPS = 65536
TARGET = 5
STRUCT_BYTES = 4096  # more than the tracker or its configuration takes


def best_time(call):
    """The least processor time of five calls, and the last result."""
    times = []
    for _ in range(5):
        start = time.process_time()
        result = call()
        times.append(time.process_time() - start)
    return min(times), result


def unwrap(library, phases):
    """Allocates its result, as numpy does."""
    tracker = ctypes.create_string_buffer(STRUCT_BYTES)
    order_3 = ctypes.create_string_buffer(bytes(ctypes.c_uint(3)), STRUCT_BYTES)
    positions = np.empty(len(phases), np.int64)
    assert library.subnyq_init(tracker, order_3) & 1
    library.subnyq_unwrap(tracker, phases.ctypes, positions.ctypes, ctypes.c_size_t(len(phases)))
    return positions


def main(path):
    # Below the Nyquist speed, so that both get it right.
    truth = np.rint(2000 * STEPS * (1 - np.cos(np.arange(SAMPLES) / 5000))).astype(np.int64)
    phases = truth.astype(np.uint16)
    radians = phases * (2 * np.pi / STEPS)
    library = ctypes.CDLL(path)
    ours, positions = best_time(lambda: unwrap(library, phases))
    theirs, angles = best_time(lambda: np.unwrap(radians))
    assert np.array_equal(positions, truth)
    assert np.abs(angles * (STEPS / 2 / np.pi) - truth).max() < 1
    print(
        f"host library, order 3, {SAMPLES} phases: {1e3 * ours:.0f} ms, "
        f"{theirs / ours:.1f} times numpy.unwrap ({1e3 * theirs:.0f} ms)"
    )
    return theirs / ours >= TARGET


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1]) else 1)
