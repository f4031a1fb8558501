"""Exercises of chapter 03, histograms."""

from collections.abc import Callable

import numpy as np

from ...numerics.validate import Array
from .. import FunctionExercise, Mistake


def equalize(f: Array, levels: int) -> Array:
    counts = np.bincount(f.ravel(), minlength=levels)
    cdf = np.cumsum(counts) / f.size
    table = np.floor((levels - 1) * cdf + 0.5)  # halves round up
    return table[f].astype(f.dtype)


def _equalize_cases() -> list[tuple[Array, int]]:
    """An odd number of pixels gives no exact half. With 8 or 16 there is one, and floating point hits it exactly."""
    rng = np.random.default_rng(3)
    return [
        (np.array([[1, 1, 2], [2, 2, 3], [3, 5, 6]], dtype=np.uint8), 8),
        (np.array([[0, 0, 1, 1], [1, 1, 2, 2], [3, 3, 3, 4], [4, 4, 5, 5]], dtype=np.uint8), 6),
        (np.array([[0, 1, 1, 2, 2, 2, 2, 2], [3, 3, 4, 4, 4, 5, 7, 7]], dtype=np.uint8), 8),
        (rng.integers(0, 16, (7, 3)), 16),
        (rng.integers(90, 140, (5, 9), dtype=np.uint8), 256),
        ((255.99 * rng.random((25, 33)) ** 3).astype(np.uint8), 256),
        (rng.choice(4, (21, 31), p=[0.6, 0.2, 0.15, 0.05]).astype(np.uint8), 4),
    ]


def _cdf(f: Array, levels: int) -> Array:
    return np.cumsum(np.bincount(f.ravel(), minlength=levels)) / f.size


def _half_up(values: Array) -> Array:
    return np.floor(values + 0.5)


def _tables(*formulas: Callable[[Array, int], Array]) -> list[Callable[[Array, int], Array]]:
    """Equalization by each wrong table, finished in each of the ways that readers finish it."""

    def finished(formula: Callable[[Array, int], Array], finish: Callable[[Array], Array]) -> Callable:
        return lambda f, levels: finish(formula(f, levels))[f]

    def in_uint8(rounding: Callable[[Array], Array]) -> Callable[[Array], Array]:
        return lambda table: rounding(table).astype(np.int64).astype(np.uint8)

    roundings: list[Callable[[Array], Array]] = [_half_up, np.round, np.floor]
    finishes: list[Callable] = [*roundings, *map(in_uint8, roundings), np.asarray]
    return [finished(formula, finish) for formula in formulas for finish in finishes]


def _from_zero(cdf: Array, lowest: float) -> Array:
    return np.maximum(cdf - lowest, 0) / (1 - lowest)


def _rounded_down(got: Array, exact: Array) -> bool:
    """Whether these are the truncated values, allowing for a sum of floats that ends at 0.999... instead of 1."""
    return bool(np.all((got == np.floor(exact + 1e-9)) | (got == np.floor(exact - 1e-9))))


EQUALIZE = FunctionExercise(
    "equalize",
    "Histogram equalization",
    solution=equalize,
    cases=_equalize_cases,
    hints=[
        "Work out a table with one entry for each gray level, then look every pixel up in it.",
        "`np.bincount(f.ravel(), minlength=levels)` counts the pixels of each level. "
        "Its `np.cumsum`, divided by `f.size`, is the CDF.",
        "The table is `np.floor((levels - 1) * cdf + 0.5)`, and `table[f]` applies it to the whole image.",
    ],
    explanation="The CDF at level k is the share of the pixels that are at k or below, a number from 0 to 1. "
    "Multiplying by L − 1 spreads those shares over the gray levels. Round once, at the end; then indexing the table "
    "with the image replaces each pixel by its entry.",
    tolerated=[
        Mistake(
            "halves-to-even",
            "One detail: `np.round` and `round` send an exact half to the even neighbor, so 2.5 becomes 2, where a "
            "table worked by hand in this book has 3. `np.floor(x + 0.5)` always rounds halves up.",
            lambda f, levels: np.round((levels - 1) * _cdf(f, levels))[f],
        )
    ],
    mistakes=[
        Mistake(
            "truncated",
            "You truncate where you should round: `astype` and `int` drop the fraction, so 2.9 becomes 2. "
            "Round first, with `np.floor(x + 0.5)`.",
            lambda f, levels: np.floor((levels - 1) * _cdf(f, levels))[f],
            when=lambda got, expected, f, levels: _rounded_down(got, (levels - 1) * _cdf(f, levels)[f]),
        ),
        Mistake(
            "not-rounded",
            "The formula is right, but the result is not rounded. Gray levels are whole numbers.",
            lambda f, levels: ((levels - 1) * _cdf(f, levels))[f],
        ),
        Mistake(
            "rounded-up",
            "Every fraction is rounded up. Round to the nearest level: only halves and above go up.",
            lambda f, levels: np.ceil((levels - 1) * _cdf(f, levels))[f],
        ),
        Mistake(
            "halves-down",
            "Exact halves are rounded down. In this book they go up: `np.floor(x + 0.5)`.",
            lambda f, levels: np.ceil((levels - 1) * _cdf(f, levels) - 0.5)[f],
        ),
        Mistake(
            "L-for-L-1",
            "You scale the CDF by L where it should be L − 1. The CDF ends at 1, and the highest level is L − 1.",
            *_tables(
                lambda f, levels: levels * _cdf(f, levels),
                lambda f, levels: np.minimum(levels * _cdf(f, levels), levels - 1),
                lambda f, levels: levels * _cdf(f, levels) - 1,
            ),
        ),
        Mistake(
            "256-levels-assumed",
            "Your function assumes 256 levels: it scales by 255 whatever `levels` is. Use `levels - 1`.",
            *_tables(lambda f, levels: 255 * _cdf(f, 256)),
            when=lambda got, expected, f, levels: _rounded_down(got, 255 * _cdf(f, 256)[f]),
        ),
        Mistake(
            "opencv-variant",
            "This is OpenCV's variant, which subtracts the smallest value of the CDF so that the darkest pixel becomes "
            "0. The textbook's formula scales the CDF as it is.",
            *_tables(
                lambda f, levels: (levels - 1) * _from_zero(_cdf(f, levels), _cdf(f, levels)[f.min()]),
                lambda f, levels: (levels - 1) * _from_zero(_cdf(f, levels), _cdf(f, levels)[0]),
            ),
        ),
        Mistake(
            "opencv-variant",
            "This is what `cv2.equalizeHist` computes. OpenCV's variant subtracts the smallest value of the CDF, and "
            "always assumes 256 levels. The textbook's formula scales the CDF as it is, by `levels - 1`.",
            *_tables(
                lambda f, levels: 255 * _from_zero(_cdf(f, 256), _cdf(f, 256)[f.min()]),
                lambda f, levels: 255 * _from_zero(_cdf(f, 256), _cdf(f, 256)[0]),
            ),
        ),
        Mistake(
            "uint8-wraparound",
            "Your counts wrap around: they are kept in uint8, which goes from 255 back to 0. Count in `int`.",
            *_tables(
                lambda f, levels: (levels - 1) * np.cumsum(np.bincount(f.ravel()).astype(np.uint8)) / f.size,
                lambda f, levels: (levels - 1) * (np.cumsum(np.bincount(f.ravel()), dtype=np.uint8) / f.size),
            ),
        ),
        Mistake(
            "pdf-for-cdf",
            "You map each level through the histogram itself. Equalization uses its running sum, the CDF.",
            *_tables(lambda f, levels: (levels - 1) * np.bincount(f.ravel()) / f.size),
        ),
        Mistake(
            "not-normalized",
            "Your running sum counts pixels. Divide it by their number, `f.size`, so that it ends at 1.",
            *_tables(lambda f, levels: (levels - 1) * np.cumsum(np.bincount(f.ravel()))),
        ),
        Mistake(
            "not-scaled",
            "You return the CDF, which runs from 0 to 1, as scikit-image does. Multiply by L − 1, then round.",
            lambda f, levels: _cdf(f, levels)[f],
        ),
        Mistake(
            "rounded-early",
            "You round the CDF before scaling it. Multiply by L − 1 first, and round once, at the end.",
            *_tables(
                lambda f, levels: (levels - 1) * np.round(_cdf(f, levels)),
                lambda f, levels: (levels - 1) * np.floor(_cdf(f, levels)),
                lambda f, levels: (levels - 1) * np.round(_cdf(f, levels), 2),
            ),
        ),
        Mistake(
            "sum-stops-short",
            "Your running sum stops one level short. The CDF at level k includes the pixels at k itself.",
            *_tables(lambda f, levels: (levels - 1) * np.append(0, _cdf(f, levels))),
        ),
        Mistake(
            "bins-follow-data",
            "Your bins span only the levels present in the image, so bin k is not level k. Give `np.histogram` "
            "`range=(0, levels)`, or use `np.bincount`.",
            *_tables(lambda f, levels: (levels - 1) * np.cumsum(np.histogram(f, levels)[0]) / f.size),
        ),
        Mistake(
            "max-for-L-1",
            "You scale by the brightest level in the image. Scale by the brightest possible one, `levels - 1`.",
            *_tables(lambda f, levels: f.max() * _cdf(f, levels)),
        ),
        Mistake(
            "table-not-applied",
            "You return the table of new levels. Apply it to the image: `table[f]`.",
            lambda f, levels: _half_up((levels - 1) * _cdf(f, levels)),
            lambda f, levels: np.round((levels - 1) * _cdf(f, levels)),
        ),
        Mistake(
            "flattened",
            "The values are right, but they are in one long row. Index the table with `f` itself, or reshape.",
            lambda f, levels: equalize(f, levels).ravel(),
            lambda f, levels: np.round((levels - 1) * _cdf(f, levels))[f.ravel()],
        ),
    ],
)
