"""The rule that gives an image its number of gray levels, L."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .validate import Array, as_array, as_image, as_integer, float_dtype

MAX_LEVELS = 2**24

_CONVERT = 'convert it with dk.to_uint8({0}, "clip") or dk.to_uint8({0}, "scale")'


@dataclass(frozen=True)
class GrayScale:
    """The levels 0 to L − 1, or the continuous range [0, 1] when L is None, and the dtype of results."""

    L: int | None
    dtype: np.dtype

    @property
    def white(self) -> int:
        """The highest level."""
        return 1 if self.L is None else self.L - 1

    def store(self, s: Array) -> Array:
        """Return the levels s in the dtype of results; for an integer dtype they are rounded, halves up."""
        if self.dtype.kind != "f" and s.dtype.kind == "f":
            s = np.floor(s + (0.5 + 1e-9))  # a half that arithmetic left at 0.4999999999 is still a half
        return s.astype(self.dtype)

    def __str__(self) -> str:
        return "the continuous range [0, 1]" if self.L is None else f"{self.L:,} levels"


def with_scale(
    f: ArrayLike, levels: int | None, name: str = "f", *, image: bool = False
) -> tuple[Array, GrayScale]:
    """Return f as an array (an ``image``, or of any shape) and its gray scale.

    L is ``levels`` if given; else 2 for bool, 256 for uint8, 65536 for uint16 and 256 for other integers that
    fit. Floats within [0, 1] are continuous. Anything else is refused.
    """
    array = as_image(f, name) if image else as_array(f, name)
    kind, L = array.dtype.kind, None
    if levels is not None:
        L = as_integer(levels, "levels", low=2, high=MAX_LEVELS)
    elif kind != "f":
        L = 2 if kind == "b" else 65536 if array.dtype == np.uint16 else 256

    white = 1 if L is None else L - 1
    largest = 1 if kind == "b" else np.inf if kind == "f" else np.iinfo(array.dtype).max
    if kind in "if" or largest > white:
        low, high = array.min().item(), array.max().item()
        if low < 0 or high > white:
            problem = f"{name} ({array.dtype}) runs from {low} to {high}, outside 0 to {white}"
            other = "" if low < 0 else f", or give {'a larger ' if levels else ''}levels="
            raise ValueError(f"{problem}; {_CONVERT.format(name)}{other}")

    if kind == "f":
        return array, GrayScale(L, np.dtype(float_dtype(array)))
    dtype = array.dtype if largest >= white else np.promote_types(array.dtype, np.min_scalar_type(white))
    return array, GrayScale(L, dtype)


def whole_levels(array: Array, name: str = "f") -> Array:
    """Return an array that :func:`with_scale` has passed as integers, fit to index a table."""
    if array.dtype in (np.uint8, np.uint16):
        return array
    whole = array.astype(np.intp)
    if array.dtype.kind == "f" and (whole != array).any():
        raise ValueError(
            f"{name} has values between gray levels, such as {array[whole != array][0]}; {_CONVERT.format(name)}"
        )
    return whole
