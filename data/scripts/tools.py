"""Small operations that several recipes share."""

from pathlib import Path

import matplotlib
import numpy as np
from catalog import Array
from PIL import Image, ImageFont
from scipy import ndimage


def gray(rgb: Array) -> Array:
    return rgb @ np.array([0.299, 0.587, 0.114])


def resize(f: Array, shape: tuple[int, int], method: Image.Resampling = Image.Resampling.LANCZOS) -> Array:
    if f.ndim == 3:
        return np.dstack([resize(f[..., k], shape, method) for k in range(3)])
    return np.array(Image.fromarray(f.astype(np.float32)).resize(shape[::-1], method), float)


def stretch(f: Array, low: float = 0.1, high: float = 99.9) -> Array:
    """Map two percentiles to 0 and 1, and clip."""
    a, b = np.percentile(f, [low, high])
    return np.clip((f - a) / (b - a), 0, 1)


def clouds(rng: np.random.Generator, shape: tuple[int, ...], sigma: float | tuple[float, float]) -> Array:
    """Smooth noise of mean 0 and deviation 1, with features about 4·sigma across."""
    field = ndimage.gaussian_filter(rng.normal(size=shape), sigma, mode="wrap")
    return (field - field.mean()) / field.std()


def step(f: Array, softness: float) -> Array:
    """A soft threshold at zero, from 0 to 1."""
    return 0.5 + 0.5 * np.tanh(f / softness)


def font(name: str, size: float) -> ImageFont.FreeTypeFont:
    """One of the free fonts that come with Matplotlib."""
    path = Path(matplotlib.get_data_path()) / "fonts" / "ttf" / f"{name}.ttf"
    return ImageFont.truetype(path, size, layout_engine=ImageFont.Layout.BASIC)
