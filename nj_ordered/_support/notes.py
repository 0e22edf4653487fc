"""What was guessed or ignored in the input. The command prints notes, and Python warns of some."""

import warnings
from collections.abc import Iterable


class Doubt(str):
    """A note about something that could change the tree."""


def warn_of_doubts(notes: Iterable[str], source: str = "") -> None:
    """Call this from a public function, so that the warning points at its caller."""
    for note in notes:
        if isinstance(note, Doubt):
            warnings.warn(f"{source}: {note}" if source else note, stacklevel=3)
