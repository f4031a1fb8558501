"""Exercises of chapter 09, filtering in the frequency domain."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...numerics.validate import Array
from .. import FunctionExercise, Mistake


def filter_pipeline(f: Array, H: Array) -> Array:
    M, N = f.shape
    padded = np.zeros((2 * M, 2 * N))
    padded[:M, :N] = f
    x, y = np.indices(padded.shape)
    signs = (-1.0) ** (x + y)  # moves the dc term to the center, where H has it
    F = np.fft.fft2(padded * signs)
    g = np.fft.ifft2(H * F).real * signs
    return g[:M, :N]


def _pipeline_cases() -> list[tuple[Array, Array]]:
    """Highpass filters give negative values, and unequal widths tell rows from columns."""
    rng = np.random.default_rng(9)

    def gaussian(f: Array, down: float, across: float) -> Array:
        u, v = np.ogrid[-f.shape[0] : f.shape[0], -f.shape[1] : f.shape[1]]
        return np.exp(-((u / down) ** 2 + (v / across) ** 2) / 2)

    tiny = np.array([[10, 200, 30], [250, 0, 90]], dtype=np.uint8)
    odd, tall = rng.integers(0, 256, (5, 5), dtype=np.uint8), rng.integers(0, 256, (12, 7), dtype=np.uint8)
    square, wide = rng.uniform(0, 255, (8, 8)), rng.random((9, 16))
    return [
        (tiny, 1 - gaussian(tiny, 1, 1.5)),
        (odd, gaussian(odd, 1.5, 3)),
        (square, 1 - gaussian(square, 2, 2)),
        (tall, 3 - 2 * gaussian(tall, 4, 3)),
        (wide, gaussian(wide, 3, 3)),
    ]


def _padded_result(f: Array, H: Array, mode: Any = "constant") -> Array:
    padded = np.pad(f.astype(float), [(0, n) for n in f.shape], mode)
    return np.fft.ifft2(np.fft.ifftshift(H) * np.fft.fft2(padded))


def _crop(g: Array, f: Array, down: float = 0, across: float = 0) -> Array:
    (M, N), row, column = f.shape, int(down * f.shape[0]), int(across * f.shape[1])
    return g.real[row : row + M, column : column + N]


def _signs(f: Array) -> Array:
    return (-1.0) ** np.indices(f.shape).sum(axis=0)


def _then(*changes: Callable[[Array], Array]) -> list[Callable[[Array, Array], Array]]:
    """The right pipeline, followed by each change to its result."""

    def changed(change: Callable[[Array], Array]) -> Callable[[Array, Array], Array]:
        return lambda f, H: change(filter_pipeline(f, H))

    return [changed(change) for change in changes]


def _unpadded(f: Array, H: Array) -> Array:
    return np.fft.ifft2(np.fft.ifftshift(H * np.fft.fftshift(np.fft.fft2(f)))).real


def _middle(f: Array, H: Array) -> Array:
    (M, N), (row, column) = f.shape, (n - n // 2 for n in f.shape)
    return H[row : row + M, column : column + N]


def _padded_around(f: Array, H: Array, mode: Any) -> Array:
    padded = np.pad(f.astype(float), [(n // 2, n - n // 2) for n in f.shape], mode)
    return _crop(np.fft.ifft2(np.fft.ifftshift(H) * np.fft.fft2(padded)), f, 0.5, 0.5)


FILTER_PIPELINE = FunctionExercise(
    "filter_pipeline",
    "The filtering pipeline",
    solution=filter_pipeline,
    cases=_pipeline_cases,
    hints=[
        "Pad, center, transform, multiply; then undo each step in reverse order. "
        "With H all ones you must get `f` back.",
        "Put `f` in the top left of a float array of zeros with the shape of H. H is centered, so the spectrum must be "
        "too: multiply by `(-1.0) ** (x + y)` before `np.fft.fft2`, or use `np.fft.fftshift` after it.",
        "After `np.fft.ifft2`, keep `.real`. Undo the centering (the same signs again, or `np.fft.ifftshift` before "
        "the inverse transform), and return `[:M, :N]`.",
    ],
    explanation="Padding to 2M×2N gives the circular convolution room, so that opposite borders do not mix. The signs "
    "move the dc term to the center, where H expects it, and the same signs undo that afterward. The imaginary part "
    "is rounding error, so `.real` drops it and keeps the negative values that `abs` would fold over. The image went "
    "in at the top left, and that is where it comes out.",
    mistakes=[
        Mistake(
            "abs-for-real",
            "You take the absolute value where you need the real part. A highpass result has negative values, "
            "and `abs` turns them positive. Use `.real`.",
            *_then(np.abs, lambda g: np.abs(g) * _signs(g)),
        ),
        Mistake(
            "sizes-differ",
            "An M×N array meets a 2M×2N one. Most often the padding is missing: pad the image with zeros to the shape "
            "of H before you transform it. If you do pad, check that the signs have the size of what they multiply.",
            _unpadded,
            lambda f, H: np.fft.fft2(f).__imul__(H),
        ),
        Mistake(
            "no-padding",
            "There is no padding: you transform the M×N image as it is, but H is made for 2M×2N. Pad the image with "
            "zeros to the shape of H. Shrinking H instead lets opposite borders wrap around into each other.",
            lambda f, H: _unpadded(f, H[f.shape[0] % 2 :: 2, f.shape[1] % 2 :: 2]),
            lambda f, H: _unpadded(f, H[::2, ::2]),
            lambda f, H: np.fft.ifft2(np.fft.fft2(f) * np.fft.ifftshift(H)[::2, ::2]).real,
            lambda f, H: np.fft.ifft2(np.fft.fft2(f) * np.fft.ifftshift(H[::2, ::2])).real,
            lambda f, H: np.fft.ifft2(np.fft.fft2(f * _signs(f)) * H[::2, ::2]).real * _signs(f),
            lambda f, H: _unpadded(f, _middle(f, H)),
            lambda f, H: _unpadded(f, _crop(H, f, 0.5, 0.5)),
            lambda f, H: _unpadded(f, _crop(H, f)),
        ),
        Mistake(
            "wrong-quadrant",
            "You crop the wrong part of the padded result. Crop where you put the image: for the top left quadrant, "
            "`[:M, :N]`. An `fftshift` of the result, after the inverse transform, also moves the quadrants.",
            lambda f, H: _crop(_padded_result(f, H), f, 1, 1),
            lambda f, H: _crop(_padded_result(f, H), f, 0, 1),
            lambda f, H: _crop(_padded_result(f, H), f, 1, 0),
            lambda f, H: _crop(_padded_result(f, H), f, 0.5, 0.5),
            lambda f, H: _crop(np.roll(_padded_result(f, H), [n // 2 for n in f.shape], (0, 1)), f),
        ),
        Mistake(
            "not-cropped",
            "You return the whole padded result. Crop it back to the M×N of the image.",
            lambda f, H: _padded_result(f, H).real,
        ),
        Mistake(
            "not-centered",
            "H and the spectrum disagree on where the dc term is: H is centered and your spectrum is not (or you "
            "shifted one of them once too often). Center the spectrum, and leave H as it is.",
            lambda f, H: filter_pipeline(f, np.fft.ifftshift(H)),
            lambda f, H: filter_pipeline(f, np.fft.ifftshift(H)) * _signs(f),
        ),
        Mistake(
            "centering-not-undone",
            "Every other pixel has the wrong sign, like a checkerboard: the centering is not undone. Multiply by "
            "`(-1.0) ** (x + y)` again, or use `ifftshift` before the inverse transform, but not both.",
            *_then(lambda g: g * _signs(g)),
        ),
        Mistake(
            "wrong-padding",
            "Your padding repeats or mirrors the image, which changes the borders. This exercise pads with zeros.",
            lambda f, H: _crop(_padded_result(f, H, "symmetric"), f),
            lambda f, H: _crop(_padded_result(f, H, "reflect"), f),
            lambda f, H: _crop(_padded_result(f, H, "edge"), f),
            lambda f, H: _padded_around(f, H, "edge"),
            lambda f, H: _padded_around(f, H, "reflect"),
        ),
        Mistake(
            "1/MN-misplaced",
            "The result is off by a factor set by the number of pixels: a 1/MN is misplaced. `np.fft.ifft2` already "
            "divides by the size, so no factor of your own is needed.",
            *_then(
                lambda g: g / g.size,
                lambda g: g / (4 * g.size),
                lambda g: g * g.size,
                lambda g: g * (4 * g.size),
                lambda g: g / np.sqrt(4 * g.size),
                lambda g: g * np.sqrt(4 * g.size),
            ),
        ),
        Mistake(
            "forward-twice",
            "You use the forward transform to come back, which turns the image around. Use `np.fft.ifft2`.",
            lambda f, H: _crop(np.fft.fft2(np.fft.fft2(_padded_result(f, H))), f),
        ),
        Mistake(
            "phase-lost",
            "You filter the magnitude of the spectrum, which throws the phase away. Multiply H by the complex F.",
            lambda f, H: _crop(np.fft.ifft2(np.fft.ifftshift(H) * np.abs(np.fft.fft2(f, H.shape))), f),
        ),
        Mistake(
            "uint8-wraparound",
            "The result is converted to uint8, where negative values wrap around to bright ones. Return floats.",
            *_then(lambda g: np.trunc(g) % 256, lambda g: np.round(g) % 256),
            lambda f, H: (
                np.trunc(filter_pipeline(f, H)) % 256 if f.dtype == np.uint8 else filter_pipeline(f, H)
            ),
        ),
        Mistake(
            "clipped",
            "The result is clipped or rescaled. Return the values as they are, negative ones too; fitting them to "
            "the screen is a separate step.",
            *_then(
                lambda g: np.clip(g, 0, 255),
                lambda g: np.maximum(g, 0),
                lambda g: np.trunc(np.clip(g, 0, 255)),
                lambda g: np.round(np.clip(g, 0, 255)),
                lambda g: (g - g.min()) / np.ptp(g),
                lambda g: 255 * (g - g.min()) / np.ptp(g),
            ),
        ),
        Mistake(
            "integer-padding",
            "Your padded array or your result holds integers, so fractions are lost. Keep both in floating point.",
            lambda f, H: filter_pipeline(np.trunc(f), H),
            *_then(np.round, np.trunc),
        ),
    ],
)
