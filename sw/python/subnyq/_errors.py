"""The package's exceptions and warnings. Bad arguments raise TypeError or ValueError."""

import inspect
import warnings
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Track


class SubnyqWarning(RuntimeWarning):
    """Something that the command would have said on standard error."""


class CountWarning(SubnyqWarning):
    """The count of whole periods is in doubt."""


class BoardError(OSError):
    """The port or the board failed. If that ended a recording, `track` has the rows so far."""

    track: "Track | None" = None


def warn(message: str, category: type[Warning] = SubnyqWarning) -> None:
    """Points at the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
