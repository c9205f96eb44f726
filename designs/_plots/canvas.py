"""What the pictures share: axes to draw on, and text that stays text."""

from typing import Any

from matplotlib.axes import Axes

PLAIN_TEXT: dict[str, Any] = {"parse_math": False, "usetex": False}


def axes_or_new(ax: Axes | None, width: float, height: float) -> Axes:
    """Return `ax`, or the axes of a new figure of this size in inches."""
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.figure(figsize=(width, height), layout="constrained").add_subplot()


def points_per_unit(ax: Axes, width: float, height: float) -> tuple[float, float]:
    """Return the size in points of one unit across and one down, if so many fill the axes."""
    box, per_pixel = ax.get_window_extent(), 72 / ax.figure.dpi
    return box.width * per_pixel / width, box.height * per_pixel / height
