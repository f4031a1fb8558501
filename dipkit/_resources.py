"""Where the book's files are: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def resource(folder: str) -> Path:
    """Return the path of ``notebooks``, ``data``, ``assignments`` or ``docs``."""
    bundle = _PACKAGE / "_bundle"
    return (bundle if bundle.is_dir() else _PACKAGE.parent) / folder
