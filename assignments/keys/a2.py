"""The key of assignment 2: each student's camera, and the hidden tests. Not for students."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

import dipkit as dk
from dipkit.teaching.grading.keys import Problem, implement, measure, picture, restore


def box(f, m, n, mode="reflect"):
    return ndimage.uniform_filter(f.astype(float), (m, n), mode=mode)


def adaptive(f, largest, mode="reflect", keep=True, last="median"):
    g = ndimage.median_filter(f, largest, mode=mode) if last == "median" else f
    for size in range(largest, 1, -2):  # Each smaller window overrules the larger ones.
        low, median, high = (ndimage.rank_filter(f, rank, size, mode=mode) for rank in (0, size**2 // 2, -1))
        g = np.where((low < median) & (median < high), np.where(keep & (low < f) & (f < high), f, median), g)
    return g


def bilateral(f, radius, sigma_d, sigma_r, mode="symmetric", two=2, wrap=False):
    windows = sliding_window_view(np.pad(f, radius, mode=mode), (2 * radius + 1,) * 2)
    s, t = np.ogrid[-radius : radius + 1, -radius : radius + 1]
    difference = (windows if wrap else windows.astype(float)) - f[..., None, None]
    w = np.exp(-(s**2 + t**2) / (two * sigma_d**2) - difference**2 / (two * sigma_r**2))
    return (w * windows).sum(axis=(2, 3)) / w.sum(axis=(2, 3))


def border(function, *modes):
    text = 'Only the borders are wrong. Mirror so that the edge pixel repeats, with `mode="symmetric"`.'
    return dk.Mistake("border", text, *(lambda *a, mode=mode: function(*a, mode=mode) for mode in modes))


def problem(rng):
    s, t = rng.integers(4, 15, 2) * rng.choice([-1, 1], 2)
    a = rng.uniform(0.3, 0.55)

    def shoot(f, noise=0.7):
        return dk.to_uint8(
            (f + a * np.roll(f, (s, t), (0, 1))) / (1 + a) + rng.normal(0, noise, f.shape), "clip"
        )

    def deghost(g, rounds=10, sign=1):
        f = g = g.astype(float)
        for _ in range(rounds):
            f = (1 + a) * g - a * np.roll(f, (sign * s, sign * t), (0, 1))
        return f

    def board(shape):
        return picture(rng, shape, 25, 235, names=["circuit"])

    def speckled(f, amount):
        return dk.salt_and_pepper(dk.to_uint8(f, "clip"), amount, rng=rng)

    x, y = np.indices((64, 64)) - rng.integers(24, 40, (2, 1, 1))
    lamp = shoot(40 + 215 * np.exp(-(x**2 + y**2) / 2), 0.3)
    data = {
        "specks": speckled(board((160, 200)), 0.33),
        "grain": dk.to_uint8(board((160, 200)) + rng.normal(0, 10, (160, 200)), "clip"),
        "board": shoot(np.pad(board((160, 210)), 20, constant_values=40)),
        "lamp": lamp,
    }
    unseen = np.pad(board((160, 210)), 20, constant_values=40)
    unseen_shot = shoot(unseen)

    shapes = [(9, 9), (11, 16), (18, 13), (20, 20), (15, 27)]
    images = [rng.integers(20, 236, shape, dtype=np.uint8) for shape in shapes]
    mixed = [*images[:3], *(f + rng.random(f.shape) for f in images[3:])]
    tasks = {
        "box_mean": implement(
            box,
            [(f, *size) for f, size in zip(mixed, [(3, 3), (5, 3), (1, 7), (9, 9), (7, 13)], strict=True)],
            border(box, "constant", "mirror", "nearest"),
            dk.Mistake(
                "sum",
                "That is the window's sum. Divide by its number of pixels.",
                lambda f, m, n: box(f, m, n) * m * n,
            ),
            dk.Mistake(
                "swapped",
                "The window has m rows and n columns. Yours has them swapped.",
                lambda f, m, n: box(f, n, m),
            ),
            advice="Check that the table starts with a row and a column of zeros, and that the padding is m // 2 rows and n // 2 columns.",
        ),
        "adaptive_median": implement(
            adaptive,
            [
                (speckled(f, amount), size)
                for f, amount, size in zip(images, (0.3, 0.7, 0.5, 0.7, 0.6), (3, 5, 7, 5, 7), strict=True)
            ],
            border(adaptive, "constant", "mirror", "nearest"),
            dk.Mistake(
                "always-median",
                "Sound pixels are replaced too. Keep a pixel that lies strictly between the window's extremes.",
                lambda *a: adaptive(*a, keep=False),
            ),
            dk.Mistake(
                "gives-up",
                "When even the largest window fails the test, use its median, not the pixel.",
                lambda *a: adaptive(*a, last="pixel"),
            ),
            advice="Check that both comparisons are strict, that the largest size is tried too, and that windows come from the input.",
        ),
        "bilateral": implement(
            bilateral,
            [
                (f, radius, rng.uniform(1, 2.5), rng.uniform(25, 60))
                for f, radius in zip(mixed, (1, 2, 3, 2, 3), strict=True)
            ],
            border(bilateral, "constant", "reflect", "edge"),
            dk.Mistake(
                "wraparound",
                "The differences wrapped around in uint8. Convert to float first.",
                lambda *a: bilateral(*a, wrap=True),
            ),
            dk.Mistake(
                "no-two",
                "Both exponents need 2σ² in the denominator, not σ².",
                lambda *a: bilateral(*a, two=1),
            ),
            advice="Check that the offsets include +radius, and that each pixel is divided by its own sum of weights.",
        ),
        "ghost": measure(
            (s, t, a),
            (0.01, 0.01, 0.025),
            dk.Mistake(
                "reversed",
                "The offset runs from the lamp to its ghost. Yours runs the other way.",
                (-s, -t, a),
            ),
            dk.Mistake("swapped", "Give the row offset first, and then the column offset.", (t, s, a)),
            dk.Mistake(
                "strength",
                "The offset is right, but the strength is not. Subtract the wall's level from both spots before you divide.",
                (s, t, (40 * (1 + a) + 215 * a) / (40 * (1 + a) + 215)),
                when=lambda got, want: np.array_equal(got[:2], want[:2]),
            ),
            advice="This is not the ghost of your own camera. Find the brightest pixel of each spot in `data.lamp`.",
        ),
        "deghost": restore(
            unseen_shot,
            unseen,
            deghost,
            (4, 9),
            dk.Mistake(
                "few-rounds",
                "Each round leaves a ghost of the ghost, a times fainter. Go on for more rounds.",
                lambda g: deghost(g, 1),
            ),
            dk.Mistake(
                "reversed",
                "You shifted the wrong way, which adds a second ghost.",
                lambda g: deghost(g, sign=-1),
            ),
            advice="A ghost is left. Check your own camera's s, t and a: your function should leave one spot in `data.lamp`.",
        ),
    }
    return Problem(data, tasks)
