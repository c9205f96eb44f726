"""Say what an array is, or where it fails, in its own labels and counting from 1."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from designs._model.arguments import IntArray
from designs._model.degrees import NON_EDGE, DegreeMatrix
from designs._objects.latin_square import LatinSquare
from designs._objects.member import Factorization

_ITEMS_SHOWN = 10


class Verdict(NamedTuple):
    """Whether an array is a sound design, a sentence on what it is, and its faults."""

    sound: bool
    summary: str
    faults: Sequence[str] = ()


def report(members: Sequence[Factorization], *, latin: bool) -> tuple[bool, list[str]]:
    """Return whether all arrays pass, and the lines that say so. `latin` admits nothing else."""
    verdicts = [judge(member) for member in members]
    passed = [
        verdict.sound and (not latin or isinstance(member, LatinSquare))
        for verdict, member in zip(verdicts, members, strict=True)
    ]
    if len(members) == 1:
        return passed[0], [verdicts[0].summary, *_first(verdicts[0].faults, "faults")]
    tally = Counter(v.summary for v, ok in zip(verdicts, passed, strict=True) if ok)
    kinds = [f"{count:,} of them: {summary}" for summary, count in tally.most_common()]
    failures = [
        " ".join([f"Array {index + 1}: {verdicts[index].summary}", *verdicts[index].faults[:2]])
        for index in np.flatnonzero(~np.array(passed))
    ]
    heading = f"{len(members):,} arrays" + (
        f", of which {len(failures):,} fail:" if failures else ":"
    )
    return not failures, [heading, *_first(kinds, "kinds"), *_first(failures, "arrays")]


def judge(member: Factorization) -> Verdict:
    """Name the most specific kind of design that an array is, or that it seems meant to be."""
    (n, m), k = member.shape, len(member.symbols)
    holes = int((member.array == NON_EDGE).sum())
    if isinstance(member, LatinSquare):
        return Verdict(True, f"A Latin square of order {n}{_carry_over(member)}.")
    degrees = DegreeMatrix.of(member.array, k)
    rows, columns = degrees.rows, degrees.columns
    repeats = bool((rows > 1).any() or (columns > 1).any())
    if not repeats and k <= max(n, m):
        if holes:
            kind = f"square of order {n}" if n == m else f"rectangle, {n} x {m},"
            return Verdict(True, f"A partial Latin {kind} with {_counted(holes, 'hole')}.")
        return Verdict(True, f"A Latin rectangle, {n} x {m}{_carry_over(member)}.")
    size = f"{n} x {m}, with {_counted(k, 'symbol')}"
    spread = columns.max(axis=1) - columns.min(axis=1)
    if degrees.is_half_regular and spread.max() <= 1:
        balance = "equally often" if spread.max() == 0 else "equally often to within one"
        kind = "A frequency design" if spread.max() == 0 else "A nearly balanced design"
        return Verdict(
            True,
            f"{kind}, {size}, each in every position {balance}{_carry_over(member)}.",
        )
    if n <= m and (2 * k > m or (holes and n == m)):
        kind = ("partial " if holes else "") + ("Latin square" if n == m else "Latin rectangle")
        faults = _repeats(member, "Row", rows) + _repeats(member, "Column", columns)
        return Verdict(False, f"Not a {kind}: {size}.", _surplus(member) + faults)
    if degrees.is_half_regular:
        summary = f"Not balanced: {size}. All rows hold the same symbols, but the positions do not."
        return Verdict(False, summary, _uneven_positions(member, columns))
    summary = f"Not balanced: {size}. The rows do not all hold the same symbols."
    return Verdict(False, summary, _odd_rows(member, rows))


def clash(member: Factorization) -> str | None:
    """Name a line that repeats a symbol, if there is one."""
    degrees = DegreeMatrix.of(member.array, len(member.symbols))
    faults = _repeats(member, "Row", degrees.rows) or _repeats(member, "Column", degrees.columns)
    return faults[0] if faults else None


def _carry_over(member: Factorization) -> str:
    """Say whether each symbol directly follows each other one equally often, along the rows."""
    k, before, after = len(member.symbols), member.array[:, :-1], member.array[:, 1:]
    if k < 2 or not before.size or member.array.min() == NON_EDGE:
        return ""
    _, counts = np.unique((before * k + after)[before != after], return_counts=True)
    if len(counts) == k * (k - 1) and counts.min() == counts.max():
        return f", balanced for carry-over (each ordered pair is adjacent {_times(counts[0])})"
    return ", not balanced for carry-over"


def _repeats(member: Factorization, kind: str, counts: IntArray) -> list[str]:
    lines, across = (member.array, "columns") if kind == "Row" else (member.array.T, "rows")
    faults = []
    for line, colour in np.argwhere(counts.T > 1).tolist():
        places = _listed([str(i + 1) for i in np.flatnonzero(lines[line] == colour)])
        faults.append(f"{kind} {line + 1} repeats {member.symbols[colour]}, in {across} {places}.")
    return faults


def _surplus(member: Factorization) -> list[str]:
    """Where there are too many symbols, point at the rarest, which are likely to be slips."""
    k, room = len(member.symbols), member.shape[1]
    totals = np.bincount(member.array.ravel() + 1, minlength=k + 1)[1:]
    faults = []
    for colour in np.argsort(totals, kind="stable")[: min(max(0, k - room), _ITEMS_SHOWN)]:
        where = [
            f", first in row {row + 1}, column {column + 1}"
            for row, column in np.argwhere(member.array == colour)[:1]
        ]
        faults.append(
            f"There is room for {_counted(room, 'symbol')}, and {member.symbols[colour]} comes "
            f"only {_times(totals[colour])}{''.join(where)}."
        )
    return faults


def _uneven_positions(member: Factorization, columns: IntArray) -> list[str]:
    totals, m = columns.sum(axis=1), member.shape[1]
    low, high = totals // m, -(-totals // m)
    faults = []
    for position, counts in enumerate(columns.T):
        parts = [
            f"{_named(member.symbols[s])} {_times(counts[s])} (not {low[s]}"
            + (f" or {high[s]})" if high[s] > low[s] else ")")
            for s in np.flatnonzero((counts < low) | (counts > high))
        ]
        if parts:
            faults.append(f"Position {position + 1} is off balance: it has {_listed(parts)}.")
    return faults


def _odd_rows(member: Factorization, rows: IntArray) -> list[str]:
    contents = list(map(tuple, rows.T.tolist()))
    usual = Counter(contents).most_common(1)[0][0]
    model = contents.index(usual) + 1
    faults = []
    for number, content in enumerate(contents, 1):
        parts = [
            f"{_named(symbol)} {_times(count)} (not {wanted})"
            for symbol, count, wanted in zip(member.symbols, content, usual, strict=True)
            if count != wanted
        ]
        if parts:
            faults.append(f"Row {number} is unlike row {model}: it has {_listed(parts)}.")
    return faults


def _first(lines: Sequence[str], what: str) -> list[str]:
    more = len(lines) - _ITEMS_SHOWN
    return [*lines[:_ITEMS_SHOWN], f"... and {more:,} more {what}."] if more > 1 else list(lines)


def _listed(items: list[str]) -> str:
    if len(items) > _ITEMS_SHOWN:
        items = [*items[: _ITEMS_SHOWN - 1], f"{len(items) - _ITEMS_SHOWN + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))


def _named(symbol: object) -> str:
    """Keep a number apart from the count that follows it."""
    return f"symbol {symbol}" if isinstance(symbol, int) else repr(symbol)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(int(count), f"{count:,} times")
