"""Screen colours that readers with colour-vision deficiencies can tell apart."""

import numpy as np

# Okabe and Ito's eight, with grey for their black.
_DISTINCT = ("#e69f00", "#56b4e9", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7", "#999999")
# Five points of viridis, whose lightness rises all the way, for when hues run out.
_RAMP = np.array([(68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37)])


def colour_codes(k: int) -> list[str]:
    """Return k colours as ``#rrggbb``."""
    if k <= len(_DISTINCT):
        return list(_DISTINCT[:k])
    positions = np.linspace(0, len(_RAMP) - 1, k)
    channels = [np.interp(positions, np.arange(len(_RAMP)), channel) for channel in _RAMP.T]
    return ["#" + bytes(map(round, rgb)).hex() for rgb in zip(*channels, strict=True)]


def text_colour_on(background: str) -> str:
    """Return black or white, whichever reads better on a ``#rrggbb`` background."""
    red, green, blue = bytes.fromhex(background[1:])
    return "#000000" if 0.299 * red + 0.587 * green + 0.114 * blue > 120 else "#ffffff"
