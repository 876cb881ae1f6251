"""`subnyq monitor` on small terminals."""

import contextlib
import os
import re
import termios

from served import running, served


def screen_after(output, rows, columns):
    """What a terminal that wraps and scrolls would show."""
    screen, row, column = [""] * rows, 0, 0
    for token in re.findall(r"\x1b\[\d*[A-Z]|.", output, re.DOTALL):
        if token == "\x1b[H":
            row = column = 0
        elif token in ("\x1b[K", "\x1b[J"):
            screen[row] = screen[row][:column]
            if token == "\x1b[J":
                screen[row + 1 :] = [""] * (rows - row - 1)
        elif token == "\r":
            column = 0
        else:
            if token == "\n" or column == columns:
                row, column = row + 1, 0
                if row == rows:
                    screen, row = [*screen[1:], ""], rows - 1
            if token != "\n":
                screen[row] = screen[row][:column] + token + screen[row][column + 1 :]
                column += 1
    return screen


def test_the_numbers_stay_on_a_small_terminal():
    sizes = [(14, 80, 7), (24, 80, 17), (14, 30, 7), (13, 80, 5), (6, 80, 0), (5, 80, 0)]
    with served("--motion", "ramp:from=23456") as port:
        for rows, columns, figure_rows in sizes:
            ours, theirs = os.openpty()
            termios.tcsetwinsize(theirs, (rows, columns))
            output = b""
            with running("monitor", "--port", port, "--duration", "5ms", stdout=theirs):
                os.close(theirs)
                with contextlib.suppress(OSError):
                    while data := os.read(ours, 4096):
                        output += data
            os.close(ours)
            screen = screen_after(output.decode(), rows, columns)
            names = [line.split()[0] for line in screen[:5]]
            assert names == ["position", "speed", "margin", "amplitude", "status"]
            figure = [line for line in screen if line.startswith("|")]
            assert len(figure) == figure_rows
            assert not figure or sum(line.count("*") for line in figure) >= 10
