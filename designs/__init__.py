"""Latin squares and half-regular factorizations of the complete bipartite graph."""

from importlib import import_module
from typing import Any

from designs._version import __version__ as __version__

_HOMES = {
    "_errors": "DesignError InfeasibleError InvalidDesignError TooLargeError UndecidedError "
    "SamplingWarning",
    "_objects.hierarchy": "Design DegreeDesign HalfRegularDesign FrequencyDesign "
    "LatinSquareDesign LatinRectangleDesign design_of",
    "_objects.one_liner": "random_latin_square",
    "_objects.member": "Factorization",
    "_objects.latin_square": "LatinSquare",
    "paper": "connect move_graph two_row_obstruction",
    "_inference.uniformity": "uniformity_test",
    "_inference.null": "null_test",
    "_builders.completion": "complete completions count_completions",
    "_builders.counterbalance": "counterbalance",
    "_plots.plot": "plot",
    "_files.reading": "read read_all",
    "_files.writing": "write",
}


def __getattr__(name: str) -> Any:
    if name in ("catalog", "networks", "paper"):
        return import_module(f"designs.{name}")
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"designs.{home}"), name)
    raise AttributeError(f"module 'designs' has no attribute {name!r}")
