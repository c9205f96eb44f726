"""The comment by which a file of ours says that it holds nothing but arrays."""

import re

from designs._errors import InvalidDesignError

VERSION = 1
_PATTERN = re.compile(r"^[#%] designs (\d{1,9}): (\w+) without headers", re.MULTILINE)


def declaration(format: str) -> str:
    """Return the comment for a format, without a line end."""
    return f"{'%' if format == 'latex' else '#'} designs {VERSION}: {format} without headers"


def declared_format(text: str) -> str | None:
    """Return the format that a text declares, if it declares one."""
    found = _PATTERN.search(text)
    if found is None:
        return None
    check_version(int(found[1]))
    return found[2]


def check_version(version: object) -> None:
    """Refuse a version of our formats that this release does not know."""
    if isinstance(version, bool) or version != VERSION:
        raise InvalidDesignError(
            f"the file has format version {version!r}, and this release reads version {VERSION}; "
            "a later version needs a later release of latin-designs"
        )
