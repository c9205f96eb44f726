"""Apply a uniformly random symmetry of a design to an array."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from designs._kernels.bits import Stream, random_below
from designs._kernels.jit import kernel, signed


@kernel
def write_random_image(
    grid: NDArray[Any],
    out: NDArray[np.int32],
    classes: NDArray[np.uint32],
    image: NDArray[np.uint32],
    stream: Stream,
) -> None:
    """Write `grid` to `out`, with its rows, columns and colours shuffled within their classes.

    The n rows, m columns and k colours are numbered in one sequence. ``classes[0]`` lists them
    class by class, and ``classes[1]`` gives, for each place in that list, where its class
    begins. `image` is scratch space of the same length.
    """
    n, m = grid.shape
    for place in range(len(image)):
        item, first = signed(classes[0, place]), signed(classes[1, place])
        other = classes[0, first + random_below(stream, place - first + 1)]
        image[item] = image[other]
        image[other] = item - (0 if item < n else n if item < n + m else n + m)
    columns, colours = image[n:], image[n + m :]
    for r in range(n):
        row = image[r]
        for c in range(m):
            out[r, c] = colours[np.uint32(grid[row, columns[c]])]
