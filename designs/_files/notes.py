"""Tell the titles, captions and footnotes around a table from its rows."""

import re
from collections import Counter

from designs._files.cells import BLANK, Cell, Row, filled, labels_in
from designs._files.shapes import are_alike, counts_up, is_partial_latin

_BREAK = Row(0, [], ())


def without_notes(rows: list[Row], *, keep_first: bool) -> list[Row]:
    """Put an empty line in the place of each note.

    A note is in words that the table does not use, and is not as wide as a row. So a row that
    has lost a cell is never taken for one.
    """
    written = [row for row in rows if not row.is_empty]
    if len(written) < 2:
        return rows
    width = usual_width(written)
    full = [row.cells for row in written if len(row.cells) == width]
    if len(full) == len(written) and is_partial_latin(full):
        return rows
    labels = labels_in(cells for cells in full if not _is_padded_words(cells))
    notes = {id(row) for row in written if _is_note(row.cells, width, labels, len(full))}
    table = [row for row in written if id(row) not in notes]
    if len(table) > 1 and len(table[0].cells) == width - 1 == len(table[1].cells):
        notes.add(id(table.pop(0)))
    if not keep_first:
        notes |= {id(row) for row in _upper_headers(table)}
    return [_BREAK if id(row) in notes else row for row in rows]


def usual_width(rows: list[Row]) -> int:
    """Return the commonest number of cells. Among equals, the one nearest the end wins."""
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]


def _is_padded_words(cells: list[Cell]) -> bool:
    """Whether a line is a few long words and then blanks, as a spreadsheet saves a title."""
    if len(cells) < 2 or cells[-1] != BLANK:
        return False
    words = filled(cells)
    return (
        0 < len(words) <= 2
        and len(words) < len(cells)
        and isinstance(words[0], str)
        and len(words[0]) > 3
    )


def _is_note(cells: list[Cell], width: int, labels: set[Cell], height: int) -> bool:
    words = filled(cells)
    if len(cells) == width:
        return _is_padded_words(cells) and words[0] not in labels
    if len(cells) < width and len(cells) <= 2 and cells in ([height], [height, width]):
        return len(cells) < width - 1 or height == width  # The size, as solvers write it first.
    strangers = [word for word in words if word not in labels]
    if not any(isinstance(word, str) for word in strangers) or 2 * len(strangers) < len(words):
        return False
    return not _is_garbled_row(words, width, labels) and not (
        len(cells) == width - 1 and (counts_up(cells) or len(strangers) == len(cells) > 1)
    )


def _is_garbled_row(words: list[Cell], width: int, labels: set[Cell]) -> bool:
    """Whether a line is a row of the table with another separator, or with none."""
    text = " ".join(map(str, words))
    known = set(map(str, labels))
    return any(
        len(parts) >= width - 1 > 0 and known.issuperset(parts)
        for parts in (re.findall(r"\w+", text), re.findall(r"\w", text))
    )


def _upper_headers(table: list[Row]) -> list[Row]:
    """Return the full-width lines of words that stand above a header."""
    for count in (3, 2, 1):
        above, body = table[: count + 1], [row.cells for row in table[count + 1 :]]
        if are_alike(body) or are_alike([cells[1:] for cells in body]):
            labels = labels_in(cells[1:] for cells in body)
            wordy = all(any(isinstance(cell, str) for cell in row.cells) for row in above[:-1])
            if wordy and len(labels) > 1 and all(labels.isdisjoint(row.cells) for row in above):
                return above[:-1]
    return []
