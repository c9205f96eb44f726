"""Tell a header and row names from the first row and column of the array itself."""

from collections.abc import Sequence

from designs._errors import InvalidDesignError
from designs._files.cells import BLANK, Cell, Gap, Row, filled, labels_in, preview
from designs._files.options import Options
from designs._files.shapes import (
    Lines,
    are_alike,
    are_distinct,
    counts_up,
    is_partial_latin,
    is_square,
    transposed,
)


def find_frame(rows: list[Row], options: Options, *, ruled: bool) -> tuple[bool, bool]:
    """Return whether a table has a header, and whether it has row names. A doubt raises."""
    header, row_names = options.get("header"), options.get("row_names")
    lines = [row.cells for row in rows]
    if header is None and row_names is None and is_partial_latin(lines):
        if _is_numbered_frame(lines):
            raise _doubt(f"{rows[0].quoted()} and the first column", "header", "row_names")
        return False, False
    if header is not False and row_names is not False and _has_corner(lines):
        return True, True
    if header is None:
        header = _are_names([line[bool(row_names) :] for line in lines])
        if header is None and not ruled:
            raise _doubt(rows[0].quoted(), "header")
        header = header is not False
    if row_names is None:
        row_names = _has_row_names(lines[header:])
        if row_names is None:
            column = [line[0] for line in lines[header:]]
            raise _doubt(f"the first column ({preview(column)})", "row_names")
    return header, row_names


def _doubt(what: str, *options: str) -> InvalidDesignError:
    yes, no = (" and ".join(f"{name}={value}" for name in options) for value in (True, False))
    return InvalidDesignError(
        f"{what} could be names or part of the array; pass {yes} for names, or else {no}"
    )


def _is_numbered_frame(lines: Lines) -> bool:
    """Whether a partial square could as well be a smaller one under numbered headings."""
    top, left = list(lines[0][1:]), [line[0] for line in lines[1:]]
    numbered = lines[0][0] == BLANK and top == left and counts_up(top)
    return numbered and len(labels_in(lines)) < len(lines)


def _has_corner(lines: Lines) -> bool:
    """Whether a header and row names meet in a corner that is no label."""
    if len(lines) < 2 or len(lines[0]) < 2 or (are_alike(lines[1:]) and len(lines[0]) > 2):
        return False
    corner, *top = lines[0]
    left = [line[0] for line in lines[1:]]
    labels = labels_in(line[1:] for line in lines[1:])

    def could_name(cells: Sequence[Cell]) -> bool:
        borders_a_group = set(top) == set(left) == labels
        return (
            len(filled(cells)) == len(cells)
            and are_distinct(cells)
            and (counts_up(cells) or labels.isdisjoint(cells) or borders_a_group)
        )

    if corner in labels or not could_name(top) or not could_name(left):
        return False
    return corner == BLANK or (
        not isinstance(corner, int)
        and (not isinstance(corner, Gap) or not corner.sure)
        and _has_row_names(lines[1:]) is not False
    )


def _has_row_names(rows: Lines) -> bool | None:
    if len(rows) < 2 or len(rows[0]) < 2 or are_alike(rows):
        return False
    columns = transposed(rows)
    if len(filled(columns[0])) < len(rows) or not are_distinct(columns[0]):
        return False
    others_agree = are_alike([row[1:] for row in rows]) and len(columns) > 2
    name_like = counts_up(columns[0]) or labels_in(columns[1:]).isdisjoint(columns[0])
    return (others_agree and name_like and not is_square(rows)) or _are_names(columns)


def _are_names(lines: Lines) -> bool | None:
    """Tell whether the first of some rows or columns holds names, or None if it could be either."""
    first, rest = lines[0], lines[1:]
    names, labels = filled(first), labels_in(rest)
    if not names or not labels:
        return False
    strangers = sum(name not in labels for name in names)
    if strangers == len(names):
        return _are_foreign_names(first, rest, labels)
    if not counts_up(first):
        return None if 2 * strangers > len(first) and are_alike(rest) else False
    if are_alike(lines):
        # It passes for a row, so it is suspect only where the design is better without it.
        return None if not are_alike(transposed(lines)) and _is_even(rest) else False
    if is_square(lines):
        return None if strangers and are_alike(rest) else False
    if are_alike(rest) or (2 * strangers > len(first) > 3):
        return True
    return None if is_square(rest) or strangers else False


def _are_foreign_names(first: Sequence[Cell], rest: Lines, labels: set[Cell]) -> bool | None:
    """Judge a first line that shares no label with the rest."""
    names = filled(first)
    if len(first) == 1:
        return None if isinstance(first[0], str) and len(labels) < len(rest) else False
    words_over_numbers = all(isinstance(label, int) for label in labels) and not any(
        isinstance(name, int) for name in names
    )
    if words_over_numbers or (are_alike(rest) and len(labels) > 1):
        return True
    if not are_distinct(names) or len(names) < len(first):
        return False
    labels_recur = sum(len(set(filled(line))) for line in rest) > len(labels)
    if labels_recur and (is_square(rest) or (counts_up(first) and isinstance(first[0], str))):
        return True
    numbers_over_words = not any(isinstance(label, int) for label in labels)
    return True if counts_up(first) and isinstance(first[0], int) and numbers_over_words else None


def _is_even(lines: Lines) -> bool:
    return is_square(lines) or are_alike(transposed(lines))
