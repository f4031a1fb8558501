"""Photographs with a simulated fault, each beside its clean truth."""

from functools import cache

import numpy as np
from catalog import FAULTY, REAL, Array, image, to_bytes
from photos import ASTRONAUT, BRICK, CAMERA
from scipy import ndimage, stats
from skimage import data

from tools import clouds, resize, step, stretch

NEWS, FINE = 320, 9
"""The newspaper scan's size, and the number of printing samples in one of its pixels."""


def _scan(print_: Array) -> Array:
    """Sample the page through an aperture too small to average the dots away."""
    return 12 + 238 * ndimage.gaussian_filter(print_, 0.228 * FINE)[FINE // 2 :: FINE, FINE // 2 :: FINE]


@cache
def _news_tone() -> Array:
    """The share of the paper that stays white. Newsprint holds neither deep shadows nor clean highlights."""
    return 0.17 + 0.72 * resize(data.camera()[30:414, 50:434] / 255, (NEWS * FINE, NEWS * FINE))


@image(REAL, CAMERA, "The picture in `newspaper`, without the screen.", "Cropped, reduced, contrast lowered.")
def newspaper_clean() -> Array:
    return _scan(_news_tone())


@image(
    FAULTY,
    CAMERA,
    "A halftone print scanned too coarsely. The moiré's main peaks are at (66, 58) and (58, −66) from the center "
    "of the unpadded spectrum. The truth is `newspaper_clean`.",
    "Printed through a 45° dot screen of about 85 lines an inch, and sampled at 75 dots an inch, 1° askew.",
)
def newspaper() -> Array:
    x, y = np.indices(_news_tone().shape) * 2 * np.pi / (NEWS * FINE)
    a, b = NEWS - 66.05, NEWS - 57.95
    spot = np.cos(a * x + b * y) + np.cos(b * x - a * y)
    threshold = stats.rankdata(spot).reshape(spot.shape) / spot.size
    return _scan((_news_tone() > threshold).astype(float)) + np.random.default_rng(4).normal(
        0, 1.5, (NEWS, NEWS)
    )


@image(
    REAL,
    BRICK,
    "The evenly lit wall of `uneven_light`: 255 times its reflectance.",
    "Contrast stretched to reflectances from 0.2 to 0.95.",
)
def uneven_light_reflectance() -> Array:
    return to_bytes(255 * (0.2 + 0.75 * stretch(data.brick().astype(float), 0.5, 99.5) ** 0.55))


@image(
    FAULTY,
    BRICK,
    "A brick wall under a lamp, with a soft shadow. The truth is `uneven_light_reflectance`.",
    "The reflectance times a smooth illumination that falls from 1 to about 0.1.",
)
def uneven_light() -> Array:
    x, y = np.indices((512, 512)) / 512
    lamp = (1 + ((x - 0.25) ** 2 + (y - 0.3) ** 2) / 0.42**2) ** -1.5
    shadow = 1 - 0.5 * step(0.07 - abs(0.8 * x + 0.6 * y - 0.72), 0.09)
    light = 0.06 + lamp * shadow * (1 + 0.04 * clouds(np.random.default_rng(5), x.shape, 50))
    return uneven_light_reflectance() * light / light.max()


@image(REAL, ASTRONAUT, "The true colors of `color_cast`.", "None.")
def color_cast_clean() -> Array:
    return data.astronaut()


@image(
    FAULTY,
    ASTRONAUT,
    "A color photograph with the blue-green cast of a faded print. The truth is `color_cast_clean`.",
    "Each channel goes through its own rising curve: offset + gain·r^γ.",
)
def color_cast() -> Array:
    return np.array([4, 18, 38]) + np.array([190, 222, 215]) * (data.astronaut() / 255) ** np.array(
        [1.35, 0.9, 0.75]
    )
