"""Random numbers inside kernels: Chris Doty-Humphrey's SFC64, word for word as numpy's.

A *stream* is the generator's four 64-bit words, advanced in place.
"""

import numpy as np
from numpy.typing import NDArray

from designs._kernels.jit import inline, signed

Stream = NDArray[np.uint64]


@inline
def random_word(stream: Stream) -> np.uint64:
    """Return 64 random bits."""
    a, b, c, counter = stream[0], stream[1], stream[2], stream[3]
    word: np.uint64 = a + b + counter
    stream[0] = b ^ (b >> np.uint64(11))
    stream[1] = c + (c << np.uint64(3))
    stream[2] = ((c << np.uint64(24)) | (c >> np.uint64(40))) + word
    stream[3] = counter + np.uint64(1)
    return word


@inline
def random_below(stream: Stream, bound: int) -> int:
    """Return an exactly uniform integer in ``range(bound)``, for 0 < bound < 2**32.

    This is Lemire's multiply-and-shift, which divides only when it may have to draw again.
    """
    size, half, low_half = np.uint64(bound), np.uint64(32), np.uint64(0xFFFFFFFF)
    while True:
        product = (random_word(stream) >> half) * size
        fraction = product & low_half
        if fraction >= size or fraction >= (np.uint64(1 << 32) - size) % size:
            return signed(product >> half)


@inline
def random_pair(stream: Stream, one: int, other: int) -> tuple[int, int, int]:
    """Return exactly uniform integers below two bounds and a coin, each bound under 2**31.

    This is `random_below` twice over, on 31 bits of one word each.
    """
    span = 1 << 31
    while True:
        word = signed(random_word(stream))
        first, second = (word >> 1 & span - 1) * one, (word >> 32 & span - 1) * other
        if (first % span >= one or first % span >= span % one) and (
            second % span >= other or second % span >= span % other
        ):
            return first >> 31 & span - 1, second >> 31 & span - 1, word & 1


@inline
def random_unit(stream: Stream) -> float:
    """Return a uniform float in [0, 1)."""
    return signed(random_word(stream) >> np.uint64(11)) * 2.0**-53


@inline
def in_either_order(one: int, other: int, coin: int) -> tuple[int, int]:
    """Return the two, exchanged if `coin` is odd, with no branch to mispredict."""
    exchange = (one ^ other) & -(signed(coin) & 1)
    return one ^ exchange, other ^ exchange
