"""Follows the phase of a sin/cos encoder far above the Nyquist rate.

`unwrap` takes phases, `track` takes a sampled pair, and `Board` talks to a board. All three run
the C of the `subnyq` command.
"""

from ._board import Board, Reading
from ._errors import BoardError, CountWarning, SubnyqWarning
from ._native import version as _version
from ._results import Flag, Track
from ._track import track
from ._unwrap import unwrap

__version__: str = _version()
__all__ = [
    "Board",
    "BoardError",
    "CountWarning",
    "Flag",
    "Reading",
    "SubnyqWarning",
    "Track",
    "track",
    "unwrap",
]
