"""Thinned and smoothed rows, from the simulated board and from files."""

import wave

import numpy as np
import pytest
from conftest import read_rows, subnyq
from served import served, wait_until

NOISY = ("--adc", "ad7476a", "--encoder", "noise=0.2%", "--calibrate", "off")
SAMPLE_NOISE = 0.002 / (2 * np.pi)  # periods
slow = pytest.mark.slow


def sim(*options):
    done = subnyq("sim", *NOISY, *options)
    assert "caution" not in done.stderr
    return read_rows(done.stdout)


def expected_noise(bandwidth, rate):
    """Of the position. The filter's noise bandwidth is 1.66 times its -3 dB point."""
    return SAMPLE_NOISE * np.sqrt(2 * 1.66 * bandwidth / rate)


def test_thinned_rows_are_differenced_and_plot_knows_them(tmp_path):
    path = tmp_path / "rows.csv"
    motion = ("--motion", "ramp:from=5,to=5,time=20ms")
    subnyq("sim", *NOISY, *motion, "--row-rate", "2kHz", "--out", path)
    rows = read_rows(path.read_text())
    assert rows.trusted[3:].all()
    assert rows.velocity[4:] == pytest.approx(np.diff(rows.position[3:]) * 2e3, abs=0.003)
    assert rows.acceleration[5:] == pytest.approx(np.diff(rows.velocity[4:]) * 2e3, abs=1)
    assert (rows.velocity[4:] > 0).all()
    assert "acceleration (periods" in subnyq("plot", path, "--format", "svg").stdout


@pytest.mark.parametrize(
    ("rate", "bandwidth", "options"),
    [
        (100e3, 500, ()),
        pytest.param(200e3, 150, ("--rate", "200kHz", "--row-rate", "3kHz"), marks=slow),
        pytest.param(100e3, 1000, ("--board", "ulx3s", "--reverse", "on"), marks=slow),
    ],
)
def test_every_sample_counts_and_nothing_lags(rate, bandwidth, options):
    """At up to 1.6 periods a sample. One sample a row would leave 3 to 10 times the noise."""
    time = 12 / bandwidth
    rows = sim(
        "--motion", f"ramp:from=1.3e5,to=1.6e5,time={time}", "--bandwidth", bandwidth, *options
    )
    assert np.ptp(np.diff(rows.time[:-1])) < 1e-8
    sign, acceleration = -1 if "--reverse" in options else 1, 3e4 / time
    late = rows.time > time / 4
    assert rows.trusted[late].all()
    t = rows.time[late] - 11.8e-9  # the input filter's delay
    error = sign * rows.position[late] - 1.3e5 * t - acceleration / 2 * t * t
    assert error.std() < 1.5 * expected_noise(bandwidth, rate)
    assert abs(error.mean()) < 0.003
    assert np.abs(sign * rows.velocity[late] - 1.3e5 - acceleration * t).max() < 1
    assert sign * rows.acceleration[late] == pytest.approx(acceleration, rel=0.001)


@slow
def test_spikes_and_dropouts_do_not_reach_the_filter():
    events = (
        "--event",
        "spike:at=5ms,for=12us,every=3.013ms",
        "--event",
        "dropout:at=15ms,for=200us",
    )
    done = subnyq("sim", *NOISY, "--motion", "ramp:from=5e4,time=25ms", "--bandwidth", 100, *events)
    rows = read_rows(done.stdout)
    assert rows.flagged("bridged").sum() > 5
    late = rows.trusted & (rows.time > 0.01)
    assert late.sum() > 120
    assert np.abs(rows.velocity[late] - 5e4).max() < 0.2
    assert np.ptp((rows.position - 5e4 * rows.time)[late]) < 3 * SAMPLE_NOISE


@slow
def test_record_and_monitor_smooth():
    with served(*NOISY, "--motion", "ramp:from=0.5") as port:
        wait_until(lambda: "status=ok" in subnyq("get", "--port", port, "status").stdout)
        options = ("--port", port, "--bandwidth", "100Hz", "--duration", "20.1ms")
        rows = read_rows(subnyq("record", *options).stdout)
        view = subnyq("monitor", *options).stdout
    assert rows.time == pytest.approx(np.arange(202) * 1e-4, abs=1e-9)
    assert np.abs(rows.velocity[100:] - 0.5).max() < 0.05
    assert float(view.split("speed")[-1].split()[0]) == pytest.approx(0.5, abs=0.05)
    steps = rows.position[100:] * 65536
    assert np.abs(steps - steps.round()).max() > 0.3


def write_pair(path, periods, rate):
    pairs = 20000 * np.exp(2j * np.pi * periods)
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 2, rate, 0, "NONE", ""))
        file.writeframes(np.c_[pairs.imag, pairs.real].round().astype("<i2").tobytes())
    return path


def test_track_smooths_with_every_sample_and_differences_thinned_rows(tmp_path):
    time = np.arange(40001) / 1e5
    noise = np.random.default_rng(5).normal(0, SAMPLE_NOISE, time.size)
    wav = write_pair(tmp_path / "pair.wav", 300 * time + 2e5 * time**2 + noise, 100000)
    thinned = ("track", wav, "--row-rate", "1kHz")

    rows = read_rows(subnyq(*thinned).stdout)
    assert rows.velocity[2:] == pytest.approx(np.diff(rows.position[1:]) * 1e3, abs=0.003)

    rows = read_rows(subnyq(*thinned, "--bandwidth", "200Hz").stdout)
    assert rows.time == pytest.approx(time[::100], abs=1e-9)
    late, t = slice(30, None), rows.time[30:]
    assert rows.trusted[late].all()
    error = rows.position[late] - 300 * t - 2e5 * t * t
    assert error.std() == pytest.approx(expected_noise(200, 1e5), rel=0.25)
    assert abs(error.mean()) < 4 * SAMPLE_NOISE
    assert np.abs(rows.velocity[late] - 300 - 4e5 * t).max() < 0.05
    assert rows.acceleration[late] == pytest.approx(4e5, abs=10)

    assert "the highest is 50 kHz" in subnyq("track", wav, "--bandwidth", "60kHz", status=2).stderr
    assert "WAV" in subnyq("track", wav, "--out", tmp_path / "rows.wav", status=2).stderr


def test_a_bandwidth_that_cannot_be_had_is_refused():
    still = ("sim", "--motion", "ramp:to=0,time=1ms", "--rate", "10kHz", "--bandwidth")
    assert "the highest is 5 kHz" in subnyq(*still, "6kHz", status=2).stderr
    for text in "0", "-5Hz", "nan", "5mm", "1e-30":
        assert "--bandwidth" in subnyq(*still, text, status=2).stderr
    assert "record" in subnyq("sim", "--serve", "--bandwidth", "1Hz", status=2).stderr
