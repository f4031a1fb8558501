"""Exercises of chapter 10, lowpass filters."""

from collections.abc import Callable

import numpy as np

from ...numerics.validate import Array
from .. import FunctionExercise, Mistake

Shape = tuple[int, int]


def butterworth_lowpass(shape: Shape, d0: float, order: int) -> Array:
    P, Q = shape
    u = np.arange(P)[:, None] - P // 2  # a column of row offsets from the center
    v = np.arange(Q)[None, :] - Q // 2  # a row of column offsets
    D = np.hypot(u, v)
    return 1 / (1 + (D / d0) ** (2 * order))


def _distances(shape: Shape, center: tuple[float, float] | None = None) -> Array:
    row, column = center or (shape[0] // 2, shape[1] // 2)
    return np.hypot(np.arange(shape[0])[:, None] - row, np.arange(shape[1]) - column)


def _profile(formula: Callable[[Array, float, int], Array]) -> Callable[[Shape, float, int], Array]:
    """The filter with the right distances and another formula of (D, d0, n)."""
    return lambda shape, d0, order: formula(_distances(shape), d0, order)


def _centered_at(center: Callable[[int, int], tuple[float, float]]) -> Callable[[Shape, float, int], Array]:
    """The filter with the right formula and another center, a function of (P, Q)."""
    return lambda shape, d0, order: 1 / (1 + (_distances(shape, center(*shape)) / d0) ** (2 * order))


BUTTERWORTH_LOWPASS = FunctionExercise(
    "butterworth_lowpass",
    "The Butterworth lowpass filter",
    solution=butterworth_lowpass,
    cases=[((4, 4), 2, 2), ((5, 5), 1.5, 1), ((4, 7), 2.5, 3), ((9, 6), 3, 2), ((32, 48), 10.0, 4)],
    hints=[
        "First make D, the array of distances from the center `(P // 2, Q // 2)`. H is then one line.",
        "`np.arange(P)[:, None] - P // 2` is a column of row offsets. Make a row of column offsets likewise, "
        "and `np.hypot` of the two is D.",
        "H is `1 / (1 + (D / d0) ** (2 * order))`. Check that it is 1 at the center and 0.5 where D equals `d0`.",
    ],
    explanation="H depends only on the distance D from the dc term, which a centered spectrum has at "
    "`(P // 2, Q // 2)`. A column of row offsets and a row of column offsets broadcast to the whole grid. "
    "At D = D₀ the ratio is 1 whatever the order, so H is 0.5 there; the order sets how fast H falls.",
    mistakes=[
        Mistake(
            "not-centered",
            "Your H is not centered: its peak is in the corner, at [0, 0]. Measure distances from "
            "`(P // 2, Q // 2)`. If you already do, do not shift the result as well.",
            lambda *given: np.fft.ifftshift(butterworth_lowpass(*given)),
            lambda *given: np.fft.fftshift(butterworth_lowpass(*given)),
            _centered_at(lambda P, Q: (0, 0)),
        ),
        Mistake(
            "shifts-swapped",
            "At odd sizes your center is one sample too far. Either `fftshift` and `ifftshift` are swapped "
            "(`fftshift` is the one that centers), or the offsets start at `-P // 2`, which is not `-(P // 2)`.",
            _centered_at(lambda P, Q: ((P + 1) // 2, (Q + 1) // 2)),
            lambda *given: np.fft.ifftshift(np.fft.ifftshift(butterworth_lowpass(*given))),
        ),
        Mistake(
            "center-between-samples",
            "At odd sizes your center falls between samples. Use `P // 2`, not `P / 2`.",
            _centered_at(lambda P, Q: (P / 2, Q / 2)),
        ),
        Mistake(
            "geometric-center",
            "At even sizes your center is off: the dc term is at `P // 2`, not at the midpoint `(P - 1) / 2`.",
            _centered_at(lambda P, Q: ((P - 1) / 2, (Q - 1) / 2)),
            _centered_at(lambda P, Q: ((P - 1) // 2, (Q - 1) // 2)),
        ),
        Mistake(
            "center-off-by-one",
            "Your center is one sample off along both axes. Indices start at 0, and the dc term is at "
            "`(P // 2, Q // 2)`.",
            _centered_at(lambda P, Q: (P // 2 + 1, Q // 2 + 1)),
            _centered_at(lambda P, Q: (P // 2 - 1, Q // 2 - 1)),
        ),
        Mistake(
            "transposed",
            "Rows and columns are swapped, which a square grid hides. `shape` is (rows, columns), and "
            '`np.meshgrid` keeps that order only with `indexing="ij"`.',
            lambda *given: butterworth_lowpass(*given).T,
            _centered_at(lambda P, Q: (Q // 2, P // 2)),
        ),
        Mistake(
            "n-for-2n",
            "Your exponent is n where it should be 2n, so the filter falls off like one of half the order.",
            _profile(lambda D, d0, n: 1 / (1 + (D / d0) ** n)),
        ),
        Mistake(
            "highpass",
            "This is the highpass filter: 0 at the center and near 1 far from it. The lowpass has D / D₀ in its "
            "denominator, not D₀ / D.",
            _profile(lambda D, d0, n: 1 - 1 / (1 + (D / d0) ** (2 * n))),
        ),
        Mistake(
            "distance-squared",
            "Your D is the squared distance, u² + v². Take its square root.",
            _profile(lambda D, d0, n: 1 / (1 + (D**2 / d0) ** (2 * n))),
        ),
        Mistake(
            "4n-for-2n",
            "Your exponent comes to 4n. If the ratio is already squared, raise it to the power n.",
            _profile(lambda D, d0, n: 1 / (1 + (D / d0) ** (4 * n))),
        ),
        Mistake(
            "parentheses",
            "Parentheses are missing. `**` binds more tightly than `*` and `/`, so the ratio, the exponent and the "
            "whole denominator each need their own.",
            _profile(lambda D, d0, n: 1 / (1 + (D / d0) ** 2 * n)),
            _profile(lambda D, d0, n: 1 / (1 + D / d0 ** (2 * n))),
            _profile(lambda D, d0, n: 1 + (D / d0) ** (2 * n)),
        ),
        Mistake(
            "square-root",
            "This is the circuit designer's Butterworth filter, with a square root, which is 0.707 at the cutoff. "
            "In image processing there is no root, and H is 0.5 there.",
            _profile(lambda D, d0, n: 1 / np.sqrt(1 + (D / d0) ** (2 * n))),
        ),
        Mistake(
            "order-ignored",
            "Your exponent is a fixed number. It should be `2 * order`.",
            _profile(lambda D, d0, n: 1 / (1 + (D / d0) ** 2)),
            _profile(lambda D, d0, n: 1 / (1 + (D / d0) ** 4)),
        ),
        Mistake(
            "cycles-per-pixel",
            "Your distances are in cycles per pixel, as `np.fft.fftfreq` gives them, but `d0` counts samples. "
            "Multiply each axis by its length.",
            lambda shape, d0, order: np.fft.fftshift(
                1 / (1 + (np.hypot(*np.ix_(*map(np.fft.fftfreq, shape))) / d0) ** (2 * order))
            ),
        ),
        Mistake(
            "other-filter",
            "This is a lowpass filter, but the ideal or the Gaussian one. Butterworth's formula uses `order`.",
            _profile(lambda D, d0, n: d0 >= D),
            _profile(lambda D, d0, n: np.exp(-(D**2) / (2 * d0**2))),
        ),
    ],
)
