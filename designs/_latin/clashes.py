"""Find where a row or a column repeats a symbol."""

import numpy as np

from designs._model.arguments import IntArray
from designs._model.degrees import NON_EDGE
from designs._model.labels import Symbols


def first_clash(colours: IntArray, symbols: Symbols) -> str | None:
    """Name two cells of one line that hold the same symbol, if there are any. Holes are ignored."""
    for kind, lines in (("row", colours), ("column", colours.T)):
        ordered = np.sort(lines)
        repeats = (ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] != NON_EDGE)
        for line, position in np.argwhere(repeats)[:1]:
            colour = ordered[line, position]
            places = np.flatnonzero(lines[line] == colour)[:2]
            cells = [(line, place) if kind == "row" else (place, line) for place in places]
            named = " and ".join(f"array[{r}][{c}]" for r, c in cells)
            return f"{kind} {line} repeats {symbols[colour]!r}, at {named}"
    return None
