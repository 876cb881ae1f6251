"""Follows the phase of a sin/cos encoder far above the Nyquist rate.

`unwrap` takes phases, `track` takes a sampled pair, and `Board` talks to a board. All three run
the C of the `subnyq` command.
"""

from ._errors import CountWarning, SubnyqWarning
from ._native import version as _version
from ._results import Flag, Track
from ._track import track
from ._unwrap import unwrap

__version__: str = _version()
__all__ = [
    "CountWarning",
    "Flag",
    "SubnyqWarning",
    "Track",
    "track",
    "unwrap",
]
