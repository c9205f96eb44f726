"""The errors: malformed, proved impossible, too large and undecided are four different answers."""


class DesignError(Exception):
    """The base of every error that this library raises.

    Examples
    --------
    >>> import designs
    >>> issubclass(designs.TooLargeError, designs.DesignError)
    True
    """

    __module__ = "designs"


class InvalidDesignError(DesignError, ValueError):
    """A design, an array, a file or an argument is malformed.

    Examples
    --------
    >>> import designs
    >>> designs.LatinSquareDesign(2.5)
    Traceback (most recent call last):
    designs.InvalidDesignError: n must be a whole number, not 2.5
    """

    __module__ = "designs"


class InfeasibleError(DesignError, ValueError):
    """What was asked for is proved not to exist.

    Examples
    --------
    >>> import designs
    >>> designs.LatinRectangleDesign(3, 2).construct()
    Traceback (most recent call last):
    designs.InfeasibleError: the design has no member. A column of 3 cells needs 3 different ...
    """

    __module__ = "designs"


class TooLargeError(DesignError):
    """The work is past a stated limit. The message says what to use instead.

    Examples
    --------
    >>> import designs
    >>> designs.LatinSquareDesign(100_000).construct()
    Traceback (most recent call last):
    designs.TooLargeError: ...
    """

    __module__ = "designs"


class UndecidedError(DesignError):
    """No method is known, or a search ran out. What was asked for may still exist.

    Examples
    --------
    >>> import designs
    >>> designs.catalog.mols(10, 3)
    Traceback (most recent call last):
    designs.UndecidedError: ...
    """

    __module__ = "designs"


class SamplingWarning(UserWarning):
    """A random result comes with less assurance than usual. The message says which is missing.

    Examples
    --------
    >>> import warnings, designs
    >>> with warnings.catch_warnings(action="error", category=designs.SamplingWarning):
    ...     designs.LatinSquareDesign(4).random(rng=1).shape
    (4, 4)
    """

    __module__ = "designs"
