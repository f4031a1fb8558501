"""The book's transfer functions.

D0, widths and notch offsets count samples of the P×Q grid that H is evaluated on. With
``unit="cycles/pixel"`` they are fractions of the sampling rate instead, whatever the size and padding.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .shapes import KINDS, bandreject_gain, lowpass_gain
from .transfer import Formula, Shape, Traits, TransferFunction, define
from .validate import Array, as_array, as_choice, as_image, as_number

UNITS = ("samples", "cycles/pixel")


def lowpass(kind: str, d0: float, order: float = 2, *, unit: str = "samples") -> TransferFunction:
    """Return a lowpass filter with cutoff D0.

    ================= ===================== ==========
    ``kind``          H                     gain at D0
    ================= ===================== ==========
    ``"ideal"``       1 where D ≤ D0        1
    ``"butterworth"`` 1 / (1 + (D/D0)^2n)   0.5
    ``"gaussian"``    exp(−D² / 2D0²)       0.607
    ================= ===================== ==========

    ``order`` is Butterworth's n, and need not be whole. Circuit theory uses the square root of this H.

    >>> dk.lowpass("butterworth", 2).array((1, 5)).round(3)
    array([[0.5  , 0.941, 1.   , 0.941, 0.5  ]])
    """
    kind, d0, order = _design(kind, d0, order)
    return _filter(lambda u, v, _: lowpass_gain(kind, u, v, d0, order), unit, "lowpass", kind, d0, order)


def highpass(kind: str, d0: float, order: float = 2, *, unit: str = "samples") -> TransferFunction:
    """Return 1 − ``lowpass(kind, d0, order)``. It removes the dc term, so results have negative values.

    >>> dk.highpass("ideal", 1).array((1, 5))
    array([[1., 0., 0., 0., 1.]])
    """
    return 1 - lowpass(kind, d0, order, unit=unit)


def bandreject(
    kind: str, d0: float, width: float, order: float = 2, *, unit: str = "samples"
) -> TransferFunction:
    """Return a filter that removes a ring of radius D0 and width W.

    ================= ====================================
    ``"ideal"``       0 where D is within W/2 of D0
    ``"butterworth"`` 1 / (1 + (D·W / (D² − D0²))^2n)
    ``"gaussian"``    1 − exp(−((D² − D0²) / (D·W))²)
    ================= ====================================

    ``apply_filter`` does not pad for it unless told to, so D0 is the radius seen in ``dk.spectrum(f)``.

    >>> dk.bandreject("gaussian", 2, 1).array((1, 7)).round(2)
    array([[0.94, 0.  , 1.  , 1.  , 1.  , 0.  , 0.94]])
    """
    kind, d0, order = _design(kind, d0, order)
    width = as_number(width, "width", above=0)
    return _filter(
        lambda u, v, _: bandreject_gain(kind, u, v, d0, width, order),
        *(unit, "bandreject", kind, d0, width, order),
        selective=True,
    )


def bandpass(
    kind: str, d0: float, width: float, order: float = 2, *, unit: str = "samples"
) -> TransferFunction:
    """Return 1 − ``bandreject(kind, d0, width, order)``.

    >>> dk.bandpass("ideal", 2, 1).array((1, 7))
    array([[0., 1., 0., 0., 0., 1., 0.]])
    """
    return 1 - bandreject(kind, d0, width, order, unit=unit)


def notch_reject(
    centers: ArrayLike, d0: float, kind: str = "butterworth", order: float = 4, *, unit: str = "samples"
) -> TransferFunction:
    """Return the product of highpass filters of radius D0, moved to each center and to its mirror image.

    ``centers`` are (row, column) offsets from the center of the spectrum, not array indices. A place that is
    named twice, or together with its mirror image, gets one notch. ``apply_filter`` does not pad for this
    filter unless told to; padding would double every offset.

    >>> dk.notch_reject([(0, 2)], 0.5, "ideal").array((1, 7))
    array([[1., 0., 1., 1., 1., 0., 1.]])
    """
    kind, d0, order = _design(kind, d0, order)
    given = _centers(centers)
    notches = sorted({*given, *((-uk, -vk) for uk, vk in given)})

    def formula(u: Array, v: Array, shape: Shape) -> Array:
        H = np.ones((u.size, v.size))
        for uk, vk in notches:
            H *= 1 - lowpass_gain(kind, u - uk, v - vk, d0, order)
        return H

    return _filter(formula, unit, "notch_reject", given, d0, kind, order, even=False, selective=True)


def notch_pass(
    centers: ArrayLike, d0: float, kind: str = "butterworth", order: float = 4, *, unit: str = "samples"
) -> TransferFunction:
    """Return 1 − ``notch_reject(...)``, which keeps the interference alone.

    >>> dk.notch_pass([(0, 2)], 0.5, "ideal").array((1, 7))
    array([[0., 1., 0., 0., 0., 1., 0.]])
    """
    return 1 - notch_reject(centers, d0, kind, order, unit=unit)


def axis_reject(
    axis: str = "vertical", width: float = 3, spare: float = 10, *, unit: str = "samples"
) -> TransferFunction:
    """Return a bar of zeros along one axis of the spectrum, sparing the lowest frequencies.

    The ``"vertical"`` bar removes horizontal stripes: H is 0 within ``width / 2`` of the axis v = 0 wherever u
    is more than ``spare`` from the center. As with other notches, ``apply_filter`` does not pad for it.

    >>> dk.axis_reject("horizontal", width=1, spare=1).array((3, 7))
    array([[1., 1., 1., 1., 1., 1., 1.],
           [0., 0., 1., 1., 1., 0., 0.],
           [1., 1., 1., 1., 1., 1., 1.]])
    """
    axis = as_choice(axis, "axis", ("vertical", "horizontal"))
    width, spare = as_number(width, "width", above=0), as_number(spare, "spare", low=0)

    def formula(u: Array, v: Array, shape: Shape) -> Array:
        along, across = (u, v) if axis == "vertical" else (v, u)
        return 1.0 - ((np.abs(across) <= width / 2) & (np.abs(along) > spare))

    return _filter(formula, unit, "axis_reject", axis, width, spare, selective=True)


def axis_pass(
    axis: str = "vertical", width: float = 3, spare: float = 10, *, unit: str = "samples"
) -> TransferFunction:
    """Return 1 − ``axis_reject(axis, width, spare)``, which keeps the stripes alone.

    >>> dk.axis_pass("horizontal", width=1, spare=1).array((1, 7))
    array([[1., 1., 0., 0., 0., 1., 1.]])
    """
    return 1 - axis_reject(axis, width, spare, unit=unit)


def laplacian_filter() -> TransferFunction:
    """Return the Laplacian, H = −4π²(μ² + ν²) with μ = u/P and ν = v/Q in cycles per pixel.

    Its result is in gray levels per pixel², like that of the 3×3 kernel, so ``1 - dk.laplacian_filter()``
    sharpens as it stands. G&W put D in samples here, and must then rescale the result.

    >>> (dk.laplacian_filter().array((1, 4)) / -np.pi**2).round(2)
    array([[1.  , 0.25, 0.  , 0.25]])
    """
    return define(
        lambda u, v, shape: -4 * np.pi**2 * ((u / shape[0]) ** 2 + (v / shape[1]) ** 2),
        "laplacian_filter()",
        Traits(),
    )


def highboost_filter(lowpass: TransferFunction, k: float = 1) -> TransferFunction:
    """Return 1 + k·(1 − H_LP): unsharp masking for k = 1, highboost filtering for k > 1.

    The older form (A − 1) + H_HP is ``dk.emphasis_filter(highpass, A - 1, 1)``.

    >>> dk.highboost_filter(dk.lowpass("ideal", 1), k=2).array((1, 5))
    array([[3., 1., 1., 1., 3.]])
    """
    return 1 + as_number(k, "k") * (1 - _transfer_function(lowpass, "lowpass"))


def emphasis_filter(highpass: TransferFunction, k1: float = 0.5, k2: float = 0.75) -> TransferFunction:
    """Return the high-frequency emphasis filter k1 + k2·H_HP.

    >>> dk.emphasis_filter(dk.highpass("ideal", 1)).array((1, 5))
    array([[1.25, 0.5 , 0.5 , 0.5 , 1.25]])
    """
    return as_number(k1, "k1") + as_number(k2, "k2") * _transfer_function(highpass, "highpass")


def homomorphic_filter(
    gamma_low: float = 0.25, gamma_high: float = 2.0, c: float = 1.0, d0: float = 80, *, unit: str = "samples"
) -> TransferFunction:
    """Return H = (γH − γL)·(1 − exp(−c·D²/D0²)) + γL, which ``homomorphic`` applies to the log of an image.

    >>> dk.homomorphic_filter(d0=1).array((1, 7)).round(2)
    array([[2.  , 1.97, 1.36, 0.25, 1.36, 1.97, 2.  ]])
    """
    gamma_low, gamma_high = as_number(gamma_low, "gamma_low"), as_number(gamma_high, "gamma_high")
    sigma = as_number(d0, "d0", above=0) / (2 * as_number(c, "c", above=0)) ** 0.5
    return (gamma_high - gamma_low) * highpass("gaussian", sigma, unit=unit) + gamma_low


def dog_filter(
    sigma1: float, sigma2: float, a: float = 1, b: float = 1, *, unit: str = "samples"
) -> TransferFunction:
    """Return the difference of Gaussians A·exp(−D²/2σ1²) − B·exp(−D²/2σ2²).

    The widths are in the frequency domain; with σ1 > σ2 it passes the frequencies between them.

    >>> dk.dog_filter(2, 1).array((1, 5)).round(2)
    array([[0.47, 0.28, 0.  , 0.28, 0.47]])
    """
    first = lowpass("gaussian", as_number(sigma1, "sigma1", above=0), unit=unit)
    second = lowpass("gaussian", as_number(sigma2, "sigma2", above=0), unit=unit)
    return as_number(a, "a") * first - as_number(b, "b") * second


def from_kernel(kernel: ArrayLike) -> TransferFunction:
    """Return the H that convolves with an m×n kernel whose origin is at ``(m // 2, n // 2)``.

    H(u,v) = Σ Σ w(s,t) exp(−j2π(us/P + vt/Q)), with s and t counted from the origin. It is real for a
    symmetric kernel and complex otherwise. To correlate, turn the kernel by 180° first.

    >>> dk.from_kernel([[0.25, 0.5, 0.25]]).array((1, 4)).round(9)
    array([[0. , 0.5, 1. , 0.5]])
    """
    w = as_image(kernel, "kernel", color=False).astype(float)
    m, n = w.shape
    s, t = np.arange(m) - m // 2, np.arange(n) - n // 2
    real = m % 2 == n % 2 == 1 and np.array_equal(w, w[::-1, ::-1])

    def formula(u: Array, v: Array, shape: Shape) -> Array:
        down = np.exp(-2j * np.pi * np.outer(u, s) / shape[0])
        across = np.exp(-2j * np.pi * np.outer(t, v) / shape[1])
        H = np.linalg.multi_dot([down, w, across])
        return H.real.copy() if real else H

    return define(formula, f"from_kernel(<{m}×{n}>)", Traits(even=real and np.array_equal(w, w[::-1])))


def _design(kind: str, d0: float, order: float) -> tuple[str, float, float]:
    return as_choice(kind, "kind", KINDS), as_number(d0, "d0", above=0), as_number(order, "order", above=0)


def _filter(formula: Formula, unit: str, name: str, *arguments: Any, **traits: bool) -> TransferFunction:
    """Wrap a formula whose distances are in ``unit``."""
    text = ", ".join(f"{value:g}" if isinstance(value, float) else repr(value) for value in arguments)
    known = Traits(**traits)
    if as_choice(unit, "unit", UNITS) == "samples":
        return define(formula, f"{name}({text})", known)
    return define(
        lambda u, v, shape: formula(u / shape[0], v / shape[1], shape),
        f"{name}({text}, unit={unit!r})",
        known,
    )


def _centers(centers: Any) -> list[tuple[float, float]]:
    if (isinstance(centers, list | tuple) and not centers) or getattr(centers, "size", None) == 0:
        return []
    points = np.atleast_2d(as_array(centers, "centers"))
    if points.shape[1:] != (2,):
        raise ValueError(
            f"centers must be (row, column) pairs, such as [(20, 0), (0, 35)]; got shape {np.shape(centers)}"
        )
    return [(float(row), float(column)) for row, column in points]


def _transfer_function(H: Any, name: str) -> TransferFunction:
    if not isinstance(H, TransferFunction):
        raise TypeError(
            f'{name} must be a transfer function, such as dk.{name}("gaussian", 40); got a {type(H).__name__}'
        )
    return H
