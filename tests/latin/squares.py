"""Latin squares to try things on, and a plain test of being Latin."""

import numpy as np
from hypothesis import strategies as st

from designs import LatinSquare, catalog, random_latin_square


def is_latin(array):
    array = np.asarray(array)
    lines = [*array.tolist(), *array.T.tolist()]
    return all(sorted(line) == list(range(len(array))) for line in lines)


def xor_table(n):
    return LatinSquare(np.bitwise_xor.outer(np.arange(n), np.arange(n)))


def scrambled(square, rng):
    """A random isotope, made without the library."""
    n = len(square)
    array = np.asarray(square)[rng.permutation(n)][:, rng.permutation(n)]
    return LatinSquare(rng.permutation(n)[array])


def small_classes(largest):
    return [square for n in range(1, largest + 1) for square in catalog.isotopy_classes(n)]


seeds = st.integers(0, 2**32)
squares = st.one_of(
    st.builds(lambda n, seed: random_latin_square(n, rng=seed), st.integers(1, 9), seeds),
    st.deferred(lambda: st.sampled_from([*small_classes(6), xor_table(8), catalog.cyclic(9)])),
)
