"""States with whole-number weights of any size, held so that numpy can add them."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from designs._model.arguments import IntArray

States: TypeAlias = NDArray[Any]

# A billion digits of this size can be added before a carry is due.
_DIGIT_BITS = 32


class Tally(NamedTuple):
    """One state a row, and in the same row of `digits` its weight, lowest digit first."""

    states: States
    digits: IntArray

    @classmethod
    def of_one(cls, state: States) -> "Tally":
        """The tally of one state with weight 1."""
        return cls(state[None], np.ones((1, 1), dtype=np.int64))

    def take(self, index: slice | IntArray) -> "Tally":
        """Select or reorder states."""
        return Tally(self.states[index], self.digits[index])

    def total(self) -> int:
        """The sum of the weights."""
        sums = self.digits.sum(axis=0).tolist()
        return sum(int(digit) << _DIGIT_BITS * place for place, digit in enumerate(sums))


class Groups(NamedTuple):
    """Equal states brought together: `order` sorts them, and each group begins at a start."""

    order: IntArray
    starts: IntArray

    @classmethod
    def of(cls, states: States) -> "Groups":
        """Group the equal rows of an array. The groups come in the order of their keys."""
        keys = keys_of(states)
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
        is_new = np.ones(len(keys), dtype=bool)
        is_new[1:] = keys[1:] != keys[:-1]
        return cls(order, np.flatnonzero(is_new))

    def firsts(self) -> IntArray:
        """The index of one state from each group."""
        return self.order[self.starts]

    def labels(self) -> IntArray:
        """The group of each state."""
        is_new = np.zeros(len(self.order), dtype=np.int64)
        is_new[self.starts[1:]] = 1
        labels = np.empty_like(is_new)
        labels[self.order] = np.cumsum(is_new)
        return labels

    def sums(self, digits: IntArray, sources: IntArray | None = None) -> IntArray:
        """Add the weights in each group. State i has the weight ``digits[sources[i]]``."""
        rows = self.order if sources is None else sources[self.order]
        sums = np.zeros((len(self.starts), digits.shape[1] + 1), dtype=np.int64)
        for place in range(digits.shape[1]):
            column = np.add.reduceat(digits[:, place][rows], self.starts) + sums[:, place]
            sums[:, place] = column & (1 << _DIGIT_BITS) - 1
            sums[:, place + 1] = column >> _DIGIT_BITS
        return sums if sums[:, -1].any() else sums[:, :-1]


def keys_of(states: States) -> NDArray[np.bytes_]:
    """View each state as one string of bytes, which numpy can sort and search."""
    return np.ascontiguousarray(states).view(f"S{states.shape[1] * states.itemsize}")[:, 0]


def merged(parts: Sequence[Tally]) -> Tally:
    """Join tallies into one in which each state appears once."""
    states = np.concatenate([part.states for part in parts])
    digits = np.zeros((len(states), max(part.digits.shape[1] for part in parts)), dtype=np.int64)
    start = 0
    for part in parts:
        digits[start : start + len(part.digits), : part.digits.shape[1]] = part.digits
        start += len(part.digits)
    groups = Groups.of(states)
    return Tally(states.take(groups.firsts(), axis=0), groups.sums(digits))
