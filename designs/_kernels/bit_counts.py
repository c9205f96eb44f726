"""The processor's own bit counts, which numba does not offer."""

from typing import Any

from numba import types
from numba.extending import intrinsic

from designs._kernels.jit import inline


def _population(typing_context: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ctpop(arguments[0])

    return types.int64(types.int64), emit


_count_ones = intrinsic(_population)


@inline
def count_bits(word: int) -> int:
    """Return how many bits are set."""
    ones: int = _count_ones(word)
    return ones


@inline
def lowest_bit(word: int) -> int:
    """Return the position of the lowest bit that is set."""
    return count_bits(~word & (word - 1))
