"""Reading image files."""

import io
import os
from pathlib import Path
from typing import BinaryIO

import numpy as np
from PIL import Image, ImageOps

from ..numerics.validate import Array


def imread(path: str | os.PathLike[str] | bytes | BinaryIO, gray: bool = True) -> Array:
    """Read an image from a path, from bytes, or from a binary file object."""
    source = Path(path).expanduser() if isinstance(path, str | os.PathLike) else path
    with Image.open(io.BytesIO(source) if isinstance(source, bytes | memoryview) else source) as file:
        image = ImageOps.exif_transpose(file)
    if image.mode.startswith(("I", "F")):
        return np.array(image)
    return np.array(image.convert("L" if gray or image.mode in ("1", "L") else "RGB"))
