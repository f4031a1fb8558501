"""Writing image files."""

import os
from pathlib import Path

from numpy.typing import ArrayLike
from PIL import Image

from ..numerics.validate import as_image


def imwrite(path: str | os.PathLike[str], image: ArrayLike) -> None:
    """Write a uint8 image to a file."""
    Image.fromarray(as_image(image, "image")).save(Path(path).expanduser())
