"""Where the catalog's data files are."""

from pathlib import Path


def data_folder() -> Path:
    """Return the catalog's folder: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    installed = package / "_data"
    return installed if installed.is_dir() else package.parent / "catalog"
