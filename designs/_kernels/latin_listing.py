"""List the completions of a Latin rectangle in lexicographic order, a bufferful at a time."""

import numpy as np
from numpy.typing import NDArray

from designs._kernels.bit_counts import lowest_bit
from designs._kernels.jit import kernel

Words = NDArray[np.int64]


@kernel
def list_completions(
    allowed: Words, untried: Words, lacking: Words, cells: NDArray[np.int8], place: Words,
    out: NDArray[np.int8],
) -> int:  # fmt: skip
    """Fill `out` with flat arrays and return how many: fewer than fit only at the end.

    `allowed` masks the symbols of each cell, and `lacking` those of each column and then of each
    row. The search is at the cell ``place[0]``; all the arrays carry it from call to call.
    """
    size = len(cells)
    r = place[1]
    n = size // r
    # The last row of a square is whatever the columns lack.
    searched = size - n if r == n else size
    at, written = place[0], 0
    row, column = at // n, at % n
    while at >= 0 and written < len(out):
        if untried[at]:
            bit = untried[at] & -untried[at]
            untried[at] ^= bit
            cells[at] = lowest_bit(bit)
            lacking[column] ^= bit
            lacking[n + row] ^= bit
            if at + 1 < searched:
                at, column = at + 1, column + 1
                if column == n:
                    row, column = row + 1, 0
                untried[at] = allowed[at] & lacking[column] & lacking[n + row]
                continue
            for cell in range(searched):
                out[written, cell] = cells[cell]
            for cell in range(size - searched):
                out[written, searched + cell] = lowest_bit(lacking[cell])
            written += 1
        else:
            at, column = at - 1, column - 1
            if column < 0:
                row, column = row - 1, n - 1
            if at < 0:
                break
            bit = 1 << cells[at]
        lacking[column] ^= bit
        lacking[n + row] ^= bit
    place[0] = at
    return written
