"""A whole-body PET scan: the uptake map, with lesions, as a scanner sees it."""

from functools import cache

import numpy as np
from anatomy import SHAPE, uptake
from catalog import SIMULATED, Array, image, ours
from scipy import ndimage

LESIONS = [(290, 196, 6, 0.9), (318, 182, 5, 0.8), (276, 316, 5, 0.8), (418, 186, 6, 1.1), (742, 196, 5, 0.8)]
"""Row, column, radius and added uptake."""

RESOLUTION, COUNTS, WHITE = 1.3, 40, 7.8
"""The scanner's blur in pixels, the counts in a pixel per unit of uptake, and the uptake shown as 255."""

LAST_ROW = 784
"""Where the scan ends. It fades over its last slices, and below them the image is exactly 0."""


def _discs() -> list[Array]:
    x, y = np.indices(SHAPE)
    return [np.hypot(x - row, y - column) <= radius for row, column, radius, _ in LESIONS]


def _display(f: Array) -> Array:
    return 255 / WHITE * f * np.clip((LAST_ROW + 1 - np.arange(SHAPE[0])) / 2.5, 0, 1)[:, None]


@cache
def _activity() -> Array:
    return uptake() + sum(disc * lesion[3] for disc, lesion in zip(_discs(), LESIONS, strict=True))


@image(
    SIMULATED,
    ours("scanner"),
    "255 on the five lesions of `pet`, which are centered at "
    + ", ".join(f"({row}, {column})" for row, column, *_ in LESIONS)
    + ": three in the lungs, one in the liver, one in a thigh.",
    "Discs of radius 5 or 6.",
)
def pet_lesions() -> Array:
    return 255 * np.any(_discs(), axis=0)


@image(
    SIMULATED,
    ours("anatomy"),
    "The true uptake behind `pet`, lesions included, on the same gray scale, without blur or noise.",
    "Organs and bones drawn as smooth outlines, with typical FDG uptake.",
)
def pet_truth() -> Array:
    return _display(_activity())


@image(
    SIMULATED,
    ours("scanner"),
    "A whole-body PET scan. The brain and bladder take up the gray scale and leave five faint lesions hard to see. "
    "The scan ends at row 784, and the image is 0 below it. See `pet_truth` and `pet_lesions`.",
    "The uptake is blurred by the scanner, given scatter and Poisson counts, and smoothed as in reconstruction.",
)
def pet() -> Array:
    seen = 0.96 * ndimage.gaussian_filter(_activity(), RESOLUTION) + 0.04 * ndimage.gaussian_filter(
        _activity(), 14
    )
    counts = np.random.default_rng(511).poisson(COUNTS * np.clip(seen, 0, None)) / COUNTS
    return _display(ndimage.gaussian_filter(counts, 2.0))
