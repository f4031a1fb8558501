"""What sliding-window filters share: the window's size, the border it needs, and the sum of products."""

from __future__ import annotations

import reprlib
from typing import Any, Literal

import numpy as np
from scipy import fft, ndimage

from .padding import PADDINGS
from .validate import MAX_GRID, Array, as_choice, as_integer, check_pixels

MAX_KERNEL = 4001
"""The longest side of a kernel or window."""

_DIRECT_WEIGHTS = 49  # with more weights than this, the FFT is much faster than the direct sum

_MODES: dict[str | None, Literal["symmetric", "constant", "edge", "wrap"]] = {
    "mirror": "symmetric",
    "zero": "constant",
    "replicate": "edge",
    None: "wrap",
}


def as_size(size: Any, limit: int = MAX_KERNEL) -> tuple[int, int]:
    """Return (rows, columns) from one number or a pair."""
    if isinstance(size, np.ndarray):
        size = size.tolist()
    sides = size if isinstance(size, tuple | list) else (size, size)
    if len(sides) != 2:
        raise ValueError(f"size must be a number or a pair (rows, columns), got {reprlib.repr(size)}")
    m, n = (as_integer(side, "size", low=1, high=limit) for side in sides)
    return m, n


def add_border(image: Array, size: tuple[int, ...], pad: str | None, *, flipped: bool = False) -> Array:
    """Return the image with the border that an m×n window needs: m − 1 more rows and n − 1 more columns.

    The window's origin is at (m // 2, n // 2), or was there before it was ``flipped``.
    """
    check_pixels(np.add(image.shape[:2], size).tolist(), "f with the border for this window", MAX_GRID)
    widths = [((k - 1) // 2, k // 2) if flipped else (k // 2, (k - 1) // 2) for k in size]
    return np.pad(image, widths + [(0, 0)] * (image.ndim - 2), _MODES[as_choice(pad, "pad", PADDINGS)])


def sum_of_products(padded: Array, w: Array) -> Array:
    """Return Σ w·(the pixels under w) as float64, at every position where w lies wholly inside the image."""
    if padded.ndim == 3:
        return np.stack([sum_of_products(padded[..., channel], w) for channel in range(3)], axis=-1)
    (P, Q), (m, n) = padded.shape, w.shape
    f = padded.astype(np.float64, copy=False)
    if w.size <= _DIRECT_WEIGHTS:
        exponent = min(np.frexp(np.abs(w).max())[1], 0)  # SciPy skips weights below 2e-16, so scale them up
        g = ndimage.correlate(f, np.ldexp(w, -exponent), mode="constant")
        return np.ldexp(g[m // 2 : P - (m - 1) // 2, n // 2 : Q - (n - 1) // 2], exponent)

    axes = [axis for axis in (0, 1) if w.shape[axis] > 1]
    lengths = [fft.next_fast_len(f.shape[axis], real=True) for axis in axes]
    spectrum = fft.rfftn(f, lengths, axes)
    spectrum *= fft.rfftn(w, lengths, axes).conj()
    g = fft.irfftn(spectrum, lengths, axes)[: P - m + 1, : Q - n + 1]
    # Whole numbers in give whole numbers out, as they do in the direct sum.
    return np.rint(g) + 0.0 if padded.dtype.kind != "f" and not (w % 1).any() else g.copy()
