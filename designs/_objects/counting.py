"""A design's methods for exact answers."""

from designs._objects.base import DesignBase


class CountingMethods(DesignBase):
    """Enumeration, counting and ranking."""

    __slots__ = ()
