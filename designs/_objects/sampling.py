"""A design's methods for random members."""

from designs._objects.base import DesignBase


class SamplingMethods(DesignBase):
    """Draws, plans, chains and diagnoses."""

    __slots__ = ()
