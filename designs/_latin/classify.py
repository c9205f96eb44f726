"""Find the isotopy and main classes from nothing: ``python -m designs._latin.classify FOLDER``."""

import argparse
from collections.abc import Iterator
from itertools import permutations
from pathlib import Path
from typing import TypeAlias

import numpy as np

from designs._latin import classes
from designs._latin.canonical import canonical_labelling, main_class_form
from designs._latin.cycles import cycle_types
from designs._model.arguments import IntArray
from designs._runtime.atomic import replacing

Row: TypeAlias = tuple[int, ...]
Classes: TypeAlias = dict[tuple[Row, ...], int]  # The group order of each representative.

_GROUPS = {"isotopy": "autotopism", "main": "autoparatopism"}


def classify(n: int) -> dict[str, Classes]:
    """Return the isotopy classes and the main classes of order n."""
    labellings = map(canonical_labelling, _squares_of_every_class(n))
    isotopy = {_rows(found.form): found.group_order for found in labellings}
    main_forms = (main_class_form(np.array(square)) for square in isotopy)
    return {"isotopy": isotopy, "main": {_rows(form): order for form, order in main_forms}}


def write_tables(folder: Path, max_order: int = classes.MAX_ORDER) -> None:
    """Classify every order up to `max_order`, and write the two tables."""
    found = [classify(n) for n in range(1, max_order + 1)]
    for kind, group in _GROUPS.items():
        lines = [
            f"# One Latin square from each {kind} class.",
            f"# A line holds the order, the order of the {group} group, and the rows.",
            "# Made by: python -m designs._latin.classify catalog",
            classes.FORMAT_LINE,
        ]
        for of_one_order in found:
            for square, group_order in sorted(of_one_order[kind].items()):
                rows = " ".join("".join(map(str, row)) for row in square)
                lines.append(f"{len(square)} {group_order} {rows}")
        with replacing(folder / classes.file_name(kind)) as file:
            file.write("".join(f"{line}\n" for line in lines).encode())


def _squares_of_every_class(n: int) -> Iterator[IntArray]:
    """Yield reduced squares, at least one from each isotopy class.

    Make the first row the identity, and let the second be a row of the greatest cycle type.
    Conjugating turns it into any chosen permutation of that type, so one of each type will do.
    """
    identity, *others = rows = list(permutations(range(n)))
    type_of = dict(zip(rows, cycle_types(np.array(rows)), strict=True))
    cells = {row: sum(1 << (n * c + s) for c, s in enumerate(row)) for row in rows}

    def extend(square: list[Row], candidates: list[Row]) -> Iterator[IntArray]:
        if len(square) == n:
            yield np.array(square)
        fitting = [row for row in candidates if not cells[row] & cells[square[-1]]]
        for row in fitting:
            if row[0] == len(square):
                yield from extend([*square, row], fitting)

    if n == 1:
        yield np.array([identity])
    derangements = [row for row in others if not cells[row] & cells[identity]]
    for greatest, second in {type_of[row]: row for row in derangements if row[0] == 1}.items():
        yield from extend([identity, second], [r for r in derangements if type_of[r] <= greatest])


def _rows(square: IntArray) -> tuple[Row, ...]:
    return tuple(map(tuple, square.tolist()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Regenerate the catalog's class tables.")
    parser.add_argument("folder", type=Path, help="where to write them")
    folder = parser.parse_args().folder
    if not folder.is_dir():
        parser.error(f"{folder} is not a folder")
    write_tables(folder)
