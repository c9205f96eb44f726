"""The traces of a diagnosis."""

import numpy as np
from matplotlib.axes import Axes

from designs._model.palette import colour_codes
from designs._plots.canvas import PLAIN_TEXT, axes_or_new
from designs._sampling.diagnosis import Diagnosis

_BAND = 0.72  # The share of its strip that a statistic's range fills.


def draw_traces(diagnosis: Diagnosis, ax: Axes | None) -> Axes:
    """Draw a strip for each statistic with a line for each chain, and mark the plan's budget."""
    strips = max(1, len(diagnosis.traces))
    ax = axes_or_new(ax, 7, 1.0 + 1.15 * strips)
    ticks: dict[float, str] = {}
    for strip, (name, chains) in enumerate(diagnosis.traces.items()):
        floor = strips - 1 - strip
        low, high = float(chains.min()), float(chains.max())
        shares = (chains - low) / (high - low) if high > low else np.full(chains.shape, 0.5)
        heights = floor + _BAND * shares
        for trace, code in zip(heights, colour_codes(len(chains)), strict=True):
            ax.plot(diagnosis.steps, trace, color=code, linewidth=1)
        ticks |= {heights.min(): f"{low:,.8g}", heights.max(): f"{high:,.8g}"}
        place = ax.get_yaxis_transform()
        ax.text(0.99, floor + _BAND + 0.03, name, transform=place, ha="right", size=9, **PLAIN_TEXT)
    ax.axvline(diagnosis.budget, color="black", linestyle="--", linewidth=1)
    ax.set_yticks(list(ticks), list(ticks.values()), size=8)
    ax.set(xlabel=f"step (dashed: the plan's {diagnosis.budget:,})", ylim=(-0.1, strips))
    verdict = "No sign of slow mixing" if diagnosis.ok else "Not mixed"
    ax.set_title(f"{verdict}: {diagnosis.method} chain, R-hat {diagnosis.rhat:.2f}", size=10)
    ax.spines[["top", "right"]].set_visible(False)
    return ax
