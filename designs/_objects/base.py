"""What every design has: its value, its members, and whether there are any."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import NDArray

from designs._errors import InfeasibleError, InvalidDesignError, UndecidedError
from designs._existence import realize
from designs._existence.conditions import Violation
from designs._existence.exceed import exceed_realization
from designs._existence.sat import DEFAULT_BUDGET
from designs._model.arguments import IntArray, one_of, rereadable, whole_number
from designs._model.degrees import DegreeMatrix
from designs._objects.latin_square import LatinSquare
from designs._objects.member import Factorization

if TYPE_CHECKING:
    from designs._objects.hierarchy import Design

_VIOLATIONS_IN_A_MESSAGE = 3


class DesignBase(ABC):
    """A set of arrays, each standing for one realization of a degree matrix, its *form*.

    An array is its own form, except for Latin rectangles.
    """

    __slots__ = ("_degrees",)
    _degrees: DegreeMatrix

    @abstractmethod
    def _arguments(self) -> dict[str, Any]:
        """The constructor's arguments by name, as ints and arrays."""

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and of columns of a member."""
        return self._degrees.n, self._degrees.m

    @property
    def k(self) -> int:
        """The number of colours."""
        return self._degrees.k

    def exists(self, *, budget: int = DEFAULT_BUDGET) -> bool:
        """Tell whether the design has a member. The answer is exact.

        Parameters
        ----------
        budget : int
            The most conflicts that the SAT solver may meet, where no theorem decides.

        Raises
        ------
        UndecidedError
            If the design is irregular, where the question is NP-complete, and the search ran out.
        TooLargeError
            If it is irregular, and too large to search.

        Examples
        --------
        >>> from designs import FrequencyDesign
        >>> FrequencyDesign(6, 3, [2, 1]).exists(), FrequencyDesign(4, 3, [2, 1]).exists()
        (True, False)
        """
        return not self.violations(budget=budget)

    def violations(self, *, budget: int = DEFAULT_BUDGET) -> list[Violation]:
        """List the conditions that the design fails: none if it has a member.

        `budget` is as in `exists`.

        Examples
        --------
        >>> from designs import HalfRegularDesign
        >>> for violation in HalfRegularDesign(2, [1, 1], [[2, 0], [1, 1]]).violations():
        ...     print(violation)
        Column 0 must hold 3 colours but has only 2 cells.
        """
        return self._violations(whole_number(budget, "budget", minimum=1))

    def construct(self, method: str = "auto", *, budget: int = DEFAULT_BUDGET) -> Factorization:
        """Build one member, always the same.

        Parameters
        ----------
        method : {"auto", "exceed"}
            ``"auto"`` colours edges equitably, in time close to linear in the number of cells.
            ``"exceed"`` is the algorithm in the paper's proof, for half-regular designs.
        budget : int
            As in `exists`.

        Raises
        ------
        InfeasibleError
            If there is no member.

        Examples
        --------
        >>> from designs import LatinSquareDesign
        >>> print(LatinSquareDesign(3).construct())
        0 1 2
        1 2 0
        2 0 1
        """
        one_of(method, "method", ("auto", "exceed"))
        budget = whole_number(budget, "budget", minimum=1)
        self._require_members(budget)
        if method == "exceed":
            return self._member_of_form(exceed_realization(self._degrees))
        return self._member_of_form(realize.realize(self._degrees, budget))

    def __contains__(self, x: object) -> bool:
        return self._colours_of(x) is not None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DesignBase):
            return NotImplemented
        return self.shape == other.shape and self._degrees == other._degrees

    def __hash__(self) -> int:
        return hash(self._degrees)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(self._arguments().values())

    def __repr__(self) -> str:
        shown = ", ".join(_shown(value) for value in self._arguments().values())
        return f"{type(self).__name__}({shown})"

    def _violations(self, budget: int) -> list[Violation]:
        return realize.violations(self._degrees, budget)

    def _require_members(self, budget: int | None = None) -> None:
        """Raise unless there is a member. `budget` is the caller's, if the caller takes one."""
        try:
            found = self.violations(budget=DEFAULT_BUDGET if budget is None else budget)
        except UndecidedError:
            if budget is not None:
                raise
            raise UndecidedError(
                "the search for a member ran out; first call exists() with a larger budget than "
                f"{DEFAULT_BUDGET:,}, and what it finds is remembered"
            ) from None
        if found:
            reasons = " ".join(map(str, found[:_VIOLATIONS_IN_A_MESSAGE]))
            unsaid = len(found) - _VIOLATIONS_IN_A_MESSAGE
            more = f" violations() lists {unsaid} more." if unsaid > 0 else ""
            raise InfeasibleError(f"the design has no member. {reasons}{more}")

    @property
    def _has_non_edges(self) -> bool:
        return self._degrees.has_non_edges

    def _holds(self, colours: IntArray) -> bool:
        return self._degrees.holds(colours)

    def _form_of(self, colours: IntArray) -> IntArray:
        return colours

    def _arrays_of(self, forms: NDArray[np.integer[Any]]) -> NDArray[np.integer[Any]]:
        """Turn a stack of forms into a stack of this design's arrays."""
        return forms

    def _member(self, colours: NDArray[np.integer[Any]]) -> Factorization:
        kind = LatinSquare if self._degrees.is_latin else Factorization
        return kind._trusted(colours, tuple(range(self.k)), cast("Design", self))

    def _member_of_form(self, form: NDArray[np.integer[Any]]) -> Factorization:
        return self._member(self._arrays_of(form[None])[0])

    def _colours_of(self, x: object) -> IntArray | None:
        """Return `x` in this design's colour numbers, or None if it is no member."""
        return next((colours for colours in self._readings(x) if self._holds(colours)), None)

    def _checked_colours(self, x: object, name: str) -> IntArray:
        """Return `x` in this design's colour numbers, or raise if it is no member."""
        x = rereadable(x, name)
        colours = self._colours_of(x)
        if colours is None:
            n, m = Factorization(x).shape
            cause = "its colour counts differ" if (n, m) == self.shape else f"it is {n} x {m}"
            raise InvalidDesignError(f"{name} is not a member of {self!r}: {cause}")
        return colours

    def _readings(self, x: object) -> Iterator[IntArray]:
        """Yield the colours that `x` may mean. Entries that can be colour numbers are."""
        try:
            member = Factorization(x)
        except InvalidDesignError:
            return
        numbered = all(isinstance(s, int) and s < self.k for s in member.symbols)
        if isinstance(x, Factorization) or not numbered:
            yield member.array
        if numbered:
            yield np.array([*member.symbols, -1], dtype=np.int64)[member.array]


def _shown(value: Any) -> str:
    if not isinstance(value, np.ndarray):
        return repr(value)
    return repr(value.tolist()) if value.size <= 200 else f"<array of shape {value.shape}>"
