"""Linear spatial filters: correlation, convolution, and box and Gaussian smoothing."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from .validate import Array, as_array, as_image, as_number, float_dtype
from .windows import MAX_KERNEL, add_border, as_size, sum_of_products

MAX_SIGMA = MAX_KERNEL // 6


def correlate(f: ArrayLike, kernel: ArrayLike, pad: str | None = "mirror") -> Array:
    """Slide a kernel over an image: g(x, y) = Σ w(s, t)·f(x + s, y + t). The result is floats, the size of f.

    The origin of an m×n kernel is at (m // 2, n // 2), as in SciPy and OpenCV; m and n are at most 4,001.
    ``pad`` says what lies beyond the border of a row a b c: ``"mirror"`` (b a | a b c, SciPy's "reflect"),
    ``"replicate"`` (a a | a b c), ``"zero"`` (0 0 | a b c), or ``None`` to wrap around (b c | a b c).
    OpenCV's ``filter2D`` and MATLAB's ``imfilter`` correlate too.

    >>> dk.correlate([[0, 0, 1, 0, 0]], [[1, 2, 3]])
    array([[0., 3., 2., 1., 0.]])
    """
    image, w = as_image(f), _as_kernel(kernel)
    padded = add_border(image, w.shape, pad)
    return sum_of_products(padded, w).astype(float_dtype(image), copy=False)


def convolve(f: ArrayLike, kernel: ArrayLike, pad: str | None = "mirror") -> Array:
    """Convolve: g(x, y) = Σ w(s, t)·f(x − s, y − t), which is correlation with the kernel rotated by 180°.

    An impulse becomes a copy of the kernel. The origin and ``pad`` are as in :func:`correlate`.

    >>> dk.convolve([[0, 0, 1, 0, 0]], [[1, 2, 3]])
    array([[0., 1., 2., 3., 0.]])
    """
    image, w = as_image(f), _as_kernel(kernel)
    padded = add_border(image, w.shape, pad, flipped=True)
    return sum_of_products(padded, w[::-1, ::-1]).astype(float_dtype(image), copy=False)


def box_kernel(size: int | tuple[int, int]) -> Array:
    """Return the m×n kernel whose weights are all 1/mn. ``size`` is one number or (m, n).

    >>> dk.box_kernel((1, 4))
    array([[0.25, 0.25, 0.25, 0.25]])
    """
    m, n = as_size(size)
    return np.full((m, n), 1 / (m * n))


def gaussian_kernel(sigma: float, size: int | tuple[int, int] | None = None) -> Array:
    """Return w(s, t) = K·exp(−(s² + t²) / 2σ²), with K such that the weights sum to 1.

    σ is in pixels, at most 666. ``size`` is odd; by default it is 2·ceil(3σ) + 1, which reaches 3σ from the
    center. SciPy reaches 4σ, and MATLAB 2σ.

    >>> dk.gaussian_kernel(1, size=3).round(3)
    array([[0.075, 0.124, 0.075],
           [0.124, 0.204, 0.124],
           [0.075, 0.124, 0.075]])
    """
    return np.outer(*_gaussian_factors(sigma, size))


def box_filter(f: ArrayLike, size: int | tuple[int, int], pad: str | None = "mirror") -> Array:
    """Replace each pixel by the mean of its m×n neighborhood: correlation with :func:`box_kernel`.

    >>> dk.box_filter([[0, 0, 9, 0, 0]], (1, 3))
    array([[0., 3., 3., 3., 0.]])
    """
    m, n = as_size(size)
    return _average(as_image(f), np.ones(m), np.ones(n), pad)


def gaussian_filter(
    f: ArrayLike, sigma: float, size: int | tuple[int, int] | None = None, pad: str | None = "mirror"
) -> Array:
    """Smooth with :func:`gaussian_kernel`, in one pass down the columns and one along the rows.

    >>> dk.gaussian_filter([[0, 0, 0, 100, 0, 0, 0]], 1).round(1)
    array([[ 0.4,  5.4, 24.2, 39.9, 24.2,  5.4,  0.4]])
    """
    return _average(as_image(f), *_gaussian_factors(sigma, size), pad=pad)


def _average(image: Array, column: Array, row: Array, pad: str | None) -> Array:
    """Return the weighted average whose weights are the outer product of a column and a row."""
    g = image
    for w in (column[:, None], row[None, :]):
        g = sum_of_products(add_border(g, w.shape, pad), w)
    g /= column.sum() * row.sum()
    # An average lies within the range of what is averaged. Rounding error must not make [0, 1] into more.
    extremes = [float(image.min()), float(image.max())] + [0.0] * (pad == "zero")
    return np.clip(g, min(extremes), max(extremes), out=g).astype(float_dtype(image), copy=False)


def _gaussian_factors(sigma: float, size: int | tuple[int, int] | None) -> tuple[Array, Array]:
    sigma = max(as_number(sigma, "sigma", above=0, high=MAX_SIGMA), 0.01)  # already an exact impulse at 0.01
    m, n = as_size(2 * math.ceil(3 * sigma) + 1 if size is None else size)
    if m % 2 == 0 or n % 2 == 0:
        raise ValueError(f"size must be odd, so that the Gaussian has a center pixel; got {size}")
    column, row = (np.exp(-((np.arange(k) - k // 2) ** 2) / (2 * sigma**2)) for k in (m, n))
    return column / column.sum(), row / row.sum()


def _as_kernel(kernel: ArrayLike) -> Array:
    if isinstance(kernel, np.ndarray):
        _check_kernel_shape(kernel.shape)  # before its values are scanned
    w = as_array(kernel, "kernel")
    _check_kernel_shape(w.shape)
    return w.astype(np.float64, copy=False)


def _check_kernel_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        raise ValueError(
            f"kernel must be m×n, got shape {shape}; write a row as [[1, 2, 1]] and a column as [[1], [2], [1]]"
        )
    if max(shape) > MAX_KERNEL:
        raise ValueError(
            f"kernel is {shape[0]:,}×{shape[1]:,}, more than the limit of {MAX_KERNEL:,} a side; crop it, "
            "or use dk.apply_filter"
        )
