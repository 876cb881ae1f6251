"""The Python package's `Board`, on a simulated board."""

import copy
import re
import signal
import threading
import warnings

import numpy as np
import pytest
import subnyq
from conftest import ROOT
from conftest import subnyq as command
from served import Cable, served

pytestmark = pytest.mark.filterwarnings("error")

SPEED = 30_000  # periods a second
LEAN = ("--calibrate", "off")  # the board then answers sooner, which a busy machine needs


@pytest.fixture
def port():
    with served("--motion", f"ramp:from={SPEED}", *LEAN) as name:
        yield name


def test_settings_zero_and_record(port, capfd):
    with subnyq.Board(port) as board:
        board.set(pitch=20e-6, row_rate="5kHz")
        assert board.rate == 100e3
        settings = board.settings
        board.set(**settings)
        with pytest.raises(ValueError, match="amplitude"):
            board.set(pitch="1mm", min_amplitude=0.5, max_amplitude=0.4)
        with pytest.raises(ValueError, match="named pich"):
            board.set(pich=1)
        with pytest.raises(ValueError, match="duration"):
            board.record(-1)
        assert board.settings == settings

        board.zero("-12.5m")
        reading = board.read()
        assert reading.trusted and reading.unit == "m" and -12.5 <= reading.position < -12
        plain, smooth = board.record(0.004), board.record("4ms", absolute=True, bandwidth=500)
    assert plain.position[0] == 0 and reading.position < smooth.position[0] < -12
    for rows in plain, smooth:
        assert rows.time == pytest.approx(np.arange(21) / 5e3) and rows.trusted.all()
        assert rows.position - rows.position[0] == pytest.approx(0.6 * rows.time, abs=1e-7)
        assert rows.velocity[5:] == pytest.approx(0.6, rel=1e-3)
    assert capfd.readouterr() == ("", "")

    printed = dict(line.split("=") for line in command("get", "--port", port).stdout.split())
    for name in ["pitch", "row-rate", "order"]:
        assert printed[name] == settings[name.replace("-", "_")]
    assert (settings["pitch"], len(settings)) == ("20um", len(printed))
    with pytest.raises(ValueError, match="closed"):
        board.zero()


@pytest.mark.slow
def test_a_lost_track_is_pointed_out_and_homing_mends_it(tmp_path):
    swing = "sine:amplitude=20periods,frequency=100Hz"
    flash = tmp_path / "flash.bin"
    with (
        served("--motion", swing, "--encoder", "mark=10periods", "--flash", flash, *LEAN) as port,
        subnyq.Board(port) as board,
    ):
        with pytest.warns(subnyq.SubnyqWarning) as told:
            board.set(rate=50e3)
        assert "lost until you zero" in str(told[-1].message)
        with pytest.warns(subnyq.CountWarning):
            assert not board.record(0.001).trusted.any()
        board.home(1000, timeout=300)
        rows = board.record(0.011, absolute=True)
        board.save()
    assert rows.trusted.all()
    assert (rows.position.min(), rows.position.max()) == pytest.approx((990, 1030), abs=1)
    assert flash.exists()


def ctrl_c_at(carried):
    """For a Cable: presses Ctrl-C once the board has sent so many bytes."""

    def watch(offset, data):
        if offset < carried <= offset + len(data):
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        return data

    return watch


@pytest.mark.slow
def test_homing_ends_on_time_or_at_ctrl_c(port):
    with Cable(port) as cable, subnyq.Board(cable.port) as board:
        with pytest.raises(TimeoutError, match="no reference mark"):
            board.home(timeout=0)
        cable.damage = ctrl_c_at(cable.carried + 1500)
        with pytest.raises(KeyboardInterrupt):
            board.home()
        assert board.read().trusted
    assert "homing" not in command("get", "--port", port).stderr


@pytest.mark.slow
def test_ctrl_c_ends_a_recording_without_a_duration(port):
    with Cable(port, ctrl_c_at(8000)) as cable, subnyq.Board(cable.port) as board:
        rows = board.record()
        assert len(rows) > 100 and rows.position == pytest.approx(SPEED * rows.time, abs=0.01)
        assert len(board.record(0.001)) == 11


def test_a_failing_link_keeps_the_rows_so_far(port):
    def fail(offset, data):
        if offset < 12000 <= offset + len(data):
            threading.Thread(target=cable.unplug).start()
        return b"" if offset < 6000 <= offset + len(data) else data

    with (
        Cable(port, fail) as cable,
        subnyq.Board(cable.port) as board,
        pytest.warns(subnyq.SubnyqWarning, match="the link lost"),
        pytest.raises(subnyq.BoardError, match=f"{cable.port} was unplugged") as failure,
    ):
        board.record(10)
    rows = failure.value.track
    assert len(rows) > 100 and rows.position == pytest.approx(SPEED * rows.time, abs=0.01)


@pytest.mark.slow
def test_a_port_has_one_owner(port, monkeypatch):
    monkeypatch.setenv("SUBNYQ_PORT", port)
    board = subnyq.Board()
    with pytest.raises(subnyq.BoardError, match="in use"):
        subnyq.Board(port)
    with pytest.raises(TypeError, match="cannot be copied"):
        copy.copy(board)
    del board

    (example,) = re.findall(
        r"```python\n(with .*?)```", (ROOT / "docs/python.md").read_text(), re.S
    )
    names = {"subnyq": subnyq}
    exec(example.replace("/dev/ttyUSB1", port), names)
    assert names["move"].position[-1] == pytest.approx(SPEED * 20e-6 * 0.05, rel=1e-4)


def test_a_bad_port_is_named(tmp_path):
    with pytest.raises(OSError, match="absent: No such file"):
        subnyq.Board(tmp_path / "absent")
    (tmp_path / "file").write_text("precious")
    with pytest.raises(subnyq.BoardError, match="not a serial port"):
        subnyq.Board(tmp_path / "file")
    assert (tmp_path / "file").read_text() == "precious"


@pytest.mark.slow
def test_a_row_for_every_sample_from_the_signal_s_own_phase():
    with (
        served("--motion", "ramp:to=0", "--encoder", "phase=90deg", *LEAN) as port,
        subnyq.Board(port) as board,
    ):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", subnyq.SubnyqWarning)
            board.set(row_rate="all", origin="phase")
        board.home(timeout=300)
        rows = board.record(0.002)
    assert rows.time == pytest.approx(np.arange(201) / 1e5) and rows.trusted.all()
    assert rows.position == pytest.approx(0.25, abs=0.005)
