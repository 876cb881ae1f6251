"""A simulated board on a pseudo-terminal, and a cable to it that can be made faulty."""

import contextlib
import os
import select
import signal
import subprocess
import threading
import time
import tty

from conftest import SUBNYQ


@contextlib.contextmanager
def running(*args, **options):
    """The command in the background. It is interrupted at the end, if it still runs."""
    command = [SUBNYQ, *map(str, args)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **{**pipes, **options}) as process:
        try:
            yield process
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(60)
            finally:
                process.kill()


@contextlib.contextmanager
def served(*args, **options):
    """Gives the port of `subnyq sim --serve`."""
    with running("sim", "--serve", *args, **options) as board:
        port = board.stdout.readline().strip()
        assert port, board.stderr.read()
        yield port
        assert board.poll() is None, board.stderr.read()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Cable:
    """Offers `self.port`. `damage(offset, data)` may change what the board sends."""

    def __init__(self, board_port, damage=lambda offset, data: data):
        self.board = os.open(board_port, os.O_RDWR | os.O_NOCTTY)
        self.host, self.held = os.openpty()
        tty.setraw(self.held)
        os.set_blocking(self.host, False)
        self.port = os.ttyname(self.held)
        self.damage = damage
        self.carried = 0
        self.plugged = True
        self.thread = threading.Thread(target=self.carry)

    def carry(self):
        while self.plugged:
            ready = select.select([self.board, self.host], [], [], 0.05)[0]
            if self.host in ready:
                os.write(self.board, os.read(self.host, 4096))
            if self.board in ready:
                data = os.read(self.board, 4096)
                with contextlib.suppress(BlockingIOError):
                    os.write(self.host, self.damage(self.carried, data))
                self.carried += len(data)

    def unplug(self):
        if self.plugged:
            self.plugged = False
            self.thread.join()
            for file in self.board, self.host, self.held:
                os.close(file)

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *_):
        self.unplug()
