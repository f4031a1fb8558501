"""The ideal, Butterworth and Gaussian formulas, written so that D = 0, D = D0 and high orders are safe.

Where a ratio overflows or divides by zero, infinity carries it to the formula's limit, 0 or 1.
"""

from __future__ import annotations

import numpy as np

from .validate import Array

KINDS = ("ideal", "butterworth", "gaussian")


@np.errstate(over="ignore", under="ignore")
def lowpass_gain(kind: str, u: Array, v: Array, d0: float, order: float) -> Array:
    """H of a lowpass filter at the offsets (u, v) from its center."""
    if kind == "ideal":
        return (np.sqrt(u**2 + v**2) <= d0).astype(float)
    if kind == "gaussian":
        return np.exp(-((u / d0) ** 2) / 2) * np.exp(-((v / d0) ** 2) / 2)  # exp(−D²/2D0²), which separates
    return 1 / (1 + _power((u / d0) ** 2 + (v / d0) ** 2, order))


@np.errstate(over="ignore", under="ignore", divide="ignore")
def bandreject_gain(kind: str, u: Array, v: Array, d0: float, width: float, order: float) -> Array:
    """H of a bandreject filter at the offsets (u, v)."""
    D = np.sqrt(u**2 + v**2)
    if kind == "ideal":
        return (np.abs(D - d0) > width / 2).astype(float)
    ratio = ((D - d0) * (1 + d0 / D) / width) ** 2  # ((D² − D0²) / (D·W))²
    return 1 - np.exp(-ratio) if kind == "gaussian" else 1 / (1 + _power(1 / ratio, order))


def _power(base: Array, exponent: float) -> Array:
    # Squaring is many times faster than the general power.
    while exponent in (4, 8, 16):
        base, exponent = base**2, exponent / 2
    return base**exponent
