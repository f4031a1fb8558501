"""Transfer functions: formulas for H(u,v) that have no size until they meet an image."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from .fourier import frequency_grid, idft2
from .validate import Array, as_array, as_number, as_shape

Shape = tuple[int, int]
Formula = Callable[[Array, Array, Shape], Array]
"""H at the offsets u (a column) and v (a row) of a rectangle of the given shape."""


@dataclass(frozen=True)
class Traits:
    """What is known of a transfer function without evaluating it."""

    builtin: bool = True
    """It can be evaluated on any part of the grid, and H(−u,−v) is the conjugate of H(u,v)."""
    even: bool = True
    """It is real, and unchanged by the sign of u and by the sign of v."""
    selective: bool = False
    """It contains a band or notch filter, whose position is read off the unpadded spectrum."""

    def __and__(self, other: Traits) -> Traits:
        return Traits(
            self.builtin and other.builtin, self.even and other.even, self.selective or other.selective
        )


class TransferFunction:
    """A frequency-domain filter H(u,v), such as ``dk.lowpass`` returns.

    Transfer functions and numbers combine with ``+``, ``-`` and ``*`` as they do on paper, and can be
    divided by a number. To make your own, give a function of the centered offsets u (a column) and v (a row).

    >>> H = 0.5 + 0.75 * dk.highpass("ideal", 1)
    >>> H.array((1, 5))
    array([[1.25, 0.5 , 0.5 , 0.5 , 1.25]])
    >>> dk.TransferFunction(lambda u, v: abs(u) + abs(v) <= 1).array((3, 3))
    array([[0., 1., 0.],
           [1., 1., 1.],
           [0., 1., 0.]])
    """

    __array_ufunc__ = None  # NumPy scalars on the left leave the arithmetic to us

    def __init__(self, formula: Callable[[Array, Array], ArrayLike]) -> None:
        if not callable(formula):
            raise TypeError(f"formula must be a function of (u, v), got a {type(formula).__name__}")
        self._at: Formula = lambda u, v, shape: _checked(formula(u.copy(), v.copy()), shape)
        self._text = f"TransferFunction({getattr(formula, '__name__', 'formula')})"
        self._traits = Traits(builtin=False, even=False)

    def array(self, shape: Shape) -> Array:
        """Return H on a P×Q grid, centered at ``(P // 2, Q // 2)``."""
        shape = as_shape(shape)
        values = self._at(*frequency_grid(shape), shape)
        return values if values.shape == shape else np.broadcast_to(values, shape).copy()

    def kernel(self, shape: Shape) -> Array:
        """Return the spatial kernel h, the real part of the IDFT of H, centered at ``(P // 2, Q // 2)``."""
        return scipy.fft.fftshift(idft2(self.array(shape)).real)

    def __repr__(self) -> str:
        return self._text

    def __add__(self, other: TransferFunction | float) -> TransferFunction:
        return _combine(self, "+", other)

    def __radd__(self, other: float) -> TransferFunction:
        return _combine(other, "+", self)

    def __sub__(self, other: TransferFunction | float) -> TransferFunction:
        return _combine(self, "-", other)

    def __rsub__(self, other: float) -> TransferFunction:
        return _combine(other, "-", self)

    def __mul__(self, other: TransferFunction | float) -> TransferFunction:
        return _combine(self, "*", other)

    def __rmul__(self, other: float) -> TransferFunction:
        return _combine(other, "*", self)

    def __truediv__(self, other: float) -> TransferFunction:
        if as_number(other, "the divisor of a transfer function") == 0:
            raise ValueError("the divisor of a transfer function must not be 0")
        return _combine(self, "/", other)

    def __neg__(self) -> TransferFunction:
        return _combine(-1, "*", self)


def define(formula: Formula, text: str, traits: Traits) -> TransferFunction:
    """Make a transfer function whose traits the caller vouches for; the fast paths rely on them."""
    H = TransferFunction.__new__(TransferFunction)
    H._at, H._text, H._traits = formula, text, traits
    return H


def _checked(values: ArrayLike, shape: Shape) -> Array:
    array = as_array(values, "H", complex_ok=True)
    if array.ndim not in (0, 2) or any(
        n not in (1, size) for n, size in zip(array.shape, shape, strict=False)
    ):
        raise ValueError(
            f"the formula of H gave shape {array.shape} on a grid of {shape}; build it from u and v"
        )
    return array.astype(complex if array.dtype.kind == "c" else float)


_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


def _combine(left: Any, symbol: str, right: Any) -> TransferFunction:
    a, b, operation = _operand(left), _operand(right), _OPERATORS[symbol]
    text = f"{a!r} {symbol} {b!r}"
    return define(
        lambda u, v, shape: operation(a._at(u, v, shape), b._at(u, v, shape)),
        text if symbol in "*/" else f"({text})",
        a._traits & b._traits,
    )


def _operand(value: Any) -> TransferFunction:
    if isinstance(value, TransferFunction):
        return value
    if not isinstance(value, numbers.Real) and np.ndim(value) > 0:
        raise TypeError(
            "a transfer function has no size, so it cannot be combined with an array; "
            "use H.array(shape) for its values, or dk.apply_filter(f, H) to filter an image"
        )
    number = as_number(value, "the number combined with a transfer function")
    return define(lambda u, v, shape: np.array(number), f"{number:g}", Traits())
