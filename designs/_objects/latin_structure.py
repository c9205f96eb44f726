"""The methods of a Latin square that look inside it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from designs._latin import canonical, cycles, subsquares, transversals
from designs._model.arguments import whole_number
from designs._objects.member import Factorization

if TYPE_CHECKING:
    from sympy.combinatorics import PermutationGroup


class LatinStructure(Factorization):
    """The substructures and symmetries of a Latin square. Rows and columns count from 0."""

    __slots__ = ()

    @property
    def order(self) -> int:
        """The number of rows, of columns and of symbols."""
        return len(self._array)

    def count_intercalates(self) -> int:
        """Count the 2 x 2 subsquares.

        Examples
        --------
        >>> from designs import catalog
        >>> catalog.cyclic(4).count_intercalates()
        4
        """
        return cycles.count_intercalates(self._array)

    def intercalates(self) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
        """Yield the two rows and the two columns of each 2 x 2 subsquare, in increasing order.

        Examples
        --------
        >>> from designs import catalog
        >>> next(catalog.cyclic(4).intercalates())
        ((0, 2), (0, 2))
        """
        return cycles.intercalates(self._array)

    def subsquares(self, order: int | None = None) -> Iterator[subsquares.Subsquare]:
        """Yield the rows and the columns of each subsquare, other than cells and the whole.

        Parameters
        ----------
        order : int, optional
            Yield only the subsquares of this order, at least 2.

        Examples
        --------
        >>> from designs import catalog
        >>> min(catalog.cyclic(6).subsquares(3))
        ((0, 2, 4), (0, 2, 4))
        """
        if order is None:
            return subsquares.subsquares(self._array, self.order // 2)
        size = whole_number(order, "order", minimum=2)
        found = subsquares.subsquares(self._array, size if 2 * size <= self.order else 0)
        return (subsquare for subsquare in found if len(subsquare[0]) == size)

    def row_cycles(self) -> dict[tuple[int, int], tuple[int, ...]]:
        """Return, for each pair of rows, the cycle lengths of the permutation between them.

        For the cycles of columns or of symbols, take a `conjugate` first.

        Examples
        --------
        >>> from designs import catalog
        >>> catalog.cyclic(6).row_cycles()[0, 2]
        (3, 3)
        """
        return cycles.row_cycle_types(self._array)

    def parities(self) -> tuple[int, int, int]:
        """Return the row, column and symbol parities: 0 for even and 1 for odd.

        The row parity is that of the number of rows that are odd permutations of the colours.
        A symbol's permutation takes each row to the column where it holds the symbol.

        Examples
        --------
        >>> from designs import catalog
        >>> catalog.cyclic(3).parities()
        (0, 0, 1)
        """
        return cycles.parities(self._array)

    def transversals(self) -> Iterator[tuple[int, ...]]:
        """Yield each transversal once, lazily, as its column in every row.

        A transversal is a set of n cells with no row, column or symbol in common.

        Examples
        --------
        >>> from designs import catalog
        >>> sorted(catalog.cyclic(3).transversals())
        [(0, 1, 2), (1, 2, 0), (2, 0, 1)]
        """
        return transversals.transversals(self._array)

    def count_transversals(self) -> int:
        """Count the transversals, exactly and without listing them.

        Raises
        ------
        TooLargeError
            Past order 16.

        Examples
        --------
        >>> from designs import catalog
        >>> catalog.cyclic(9).count_transversals()
        2025
        """
        return transversals.count_transversals(self._array)

    def autotopism_order(self) -> int:
        """Count the isotopies that take the square to itself.

        Examples
        --------
        >>> from designs import catalog
        >>> catalog.cyclic(5).autotopism_order()
        100
        """
        return canonical.canonical_labelling(self._array).group_order

    def autotopism_group(self) -> PermutationGroup:
        """Return the autotopisms as a sympy group on 3n points.

        Row r is point r, column c is point n + c, and colour s is point 2n + s.

        Examples
        --------
        >>> from designs import catalog
        >>> catalog.cyclic(3).autotopism_group().orbit(3)
        {3, 4, 5}
        """
        from sympy.combinatorics import Permutation, PermutationGroup

        generators = canonical.canonical_labelling(self._array).generators
        identity = Permutation(size=3 * self.order)
        return PermutationGroup([*map(Permutation, generators)] or [identity])

    def autoparatopism_order(self) -> int:
        """Count the symmetries that may also exchange the roles of rows, columns and symbols.

        Examples
        --------
        >>> from designs import catalog
        >>> catalog.cyclic(5).autoparatopism_order()
        600
        """
        return canonical.main_class_form(self._array)[1]
