"""A thumbprint, grown from noise by filters that follow the ridge flow of a loop, then badly inked."""

from functools import cache

import numpy as np
from catalog import SIMULATED, Array, image, ours
from scipy import fft, ndimage

from tools import clouds, step

SHAPE = 720, 640
CORE, DELTA = 300 + 290j, 515 + 530j
"""The two singular points of a loop, as column + j·row."""


def _flow() -> Array:
    """Ridge direction, as an angle from the horizontal: the zero-pole model of Sherlock and Monro."""
    x, y = np.indices(SHAPE)
    z = y + 1j * x
    # Near the core, real ridges are hairpins: half circles on one side and parallel lines on the other.
    turn = np.angle((z - CORE) * (CORE - DELTA))
    hairpin = 2 * np.sign(turn) * np.maximum(abs(turn) - np.pi / 2, 0) - turn
    hairpin *= 0.8 * np.exp(-((abs(z - CORE) / 330) ** 2))
    direction = np.exp(1j * (np.angle(z - CORE) - np.angle(z - DELTA) + hairpin))
    # They also arch over the tip and run level near the joint.
    arch = np.exp(2j * np.arctan2(y - CORE.real, np.maximum(CORE.imag - x, 0) + 40))
    direction += 1.3 * step(CORE.imag - 70 - x, 60) * arch + 1.5 * step(x - 630, 50)
    return np.angle(direction) / 2 + 0.035 * clouds(np.random.default_rng(1), SHAPE, 22)


@cache
def _ridge_field() -> Array:
    """A wave, positive on the ridges. Endings and forks form by themselves where growing patches meet."""
    rng = np.random.default_rng(14)
    margin, directions = 40, 20
    flow = np.pad(_flow(), margin, mode="edge")
    coarse = np.pad(step(np.indices(SHAPE)[0] - 560.0, 90), margin, mode="edge").astype(np.float32)
    u, v = fft.fftfreq(flow.shape[0])[:, None], fft.rfftfreq(flow.shape[1])
    bank = []
    for angle in np.arange(directions) * np.pi / directions:
        along, across = v * np.cos(angle) + u * np.sin(angle), u * np.cos(angle) - v * np.sin(angle)
        off = abs((flow - angle + np.pi / 2) % np.pi - np.pi / 2)
        weight = np.clip(1 - off * directions / np.pi, 0, 1)
        for period, share in ((11.0, 1 - coarse), (13.5, coarse)):
            gabor = np.exp(-((abs(across) - 1 / period) ** 2) / (2 * 0.024**2) - along**2 / (2 * 0.022**2))
            gabor[0, 0] = 0
            bank.append((gabor.astype(np.float32), (weight * share).astype(np.float32)))
    field = (rng.normal(size=flow.shape) * (rng.random(flow.shape) < 0.0006)).astype(np.float32)
    for _ in range(22):
        spectrum = fft.rfft2(np.tanh(2 * field / field.std()))
        field = sum(weight * fft.irfft2(spectrum * gabor, flow.shape) for gabor, weight in bank)
    return field[margin:-margin, margin:-margin] / field.std()


def _contact() -> Array:
    """Positive where the thumb touched the paper, and about the distance to the outline."""
    x, y = np.indices(SHAPE)
    power = np.where(x < 400, 2.5, 4.0)
    radius = (abs((x - 400) / np.where(x < 400, 415, 345)) ** power + abs((y - 320) / 340) ** power) ** (
        1 / power
    )
    return 340 * (1 - radius) + 5 * clouds(np.random.default_rng(3), SHAPE, 14)


@cache
def _skin() -> Array:
    """Positive where skin stands high: the ridges with their rough edges, less the creases."""
    rng = np.random.default_rng(4)
    x, y = np.indices(SHAPE)
    waver = [x + 0.7 * clouds(rng, SHAPE, 5), y + 0.7 * clouds(rng, SHAPE, 5)]
    skin = ndimage.map_coordinates(_ridge_field(), waver, mode="nearest")
    skin += 0.1 + 0.27 * clouds(rng, SHAPE, 1.5) + 0.16 * clouds(rng, SHAPE, 3.5)
    wobble = 1.2 * clouds(rng, SHAPE, 7)
    for row, column, slope, length, width in [
        (688, 300, 0.03, 260, 4.0),
        (655, 150, -0.10, 80, 2.2),
        (470, 150, 0.22, 55, 2.0),
        (505, 215, 0.10, 40, 1.7),
        (205, 480, -0.65, 42, 1.6),
    ]:
        off = x - row - slope * (y - column) + wobble
        skin -= 3.2 * np.exp(-((off / width) ** 2) - ((y - column) / length) ** 4)
    return skin


@image(
    SIMULATED, ours("fingerprint"), "255 inside the print in `thumbprint`: score ridges here only.", "Drawn."
)
def thumbprint_area() -> Array:
    return 255 * (_contact() > 12)


@image(
    SIMULATED,
    ours("fingerprint"),
    "255 on the true ridges of `thumbprint`, where they are the dark lines, and 0 elsewhere.",
    "Grown from noise by Gabor filters along a loop's ridge flow; creases cut in.",
)
def thumbprint_ridges() -> Array:
    return thumbprint_area() * (_skin() > 0)


@image(
    SIMULATED,
    ours("fingerprint"),
    "A smudged, unevenly inked thumbprint with dark ridges about 11 pixels apart. No single threshold finds them. "
    "The truth is `thumbprint_ridges`, inside `thumbprint_area`.",
    "The ridges with pores, uneven ink and pressure, smudges and paper grain.",
)
def thumbprint() -> Array:
    rng = np.random.default_rng(5)
    x, y = np.indices(SHAPE)

    def patch(row: float, column: float, height: float, width: float) -> Array:
        return np.exp(-(((x - row) / height) ** 2) - ((y - column) / width) ** 2)

    heavy = patch(170, 120, 230, 130) + 1.1 * patch(380, 540, 220, 150) + 0.7 * patch(560, 330, 90, 170)
    dry = patch(50, 430, 120, 190) + 0.9 * patch(520, 50, 130, 130) + 0.9 * patch(690, 500, 90, 240)
    mottle = 0.17 * clouds(rng, SHAPE, 30) + 0.09 * clouds(rng, SHAPE, 13) + 0.04 * clouds(rng, SHAPE, 5)
    load = step(heavy - 1.1 * dry - 0.1 + mottle, 0.85)
    smudge = np.clip(0.62 * load**2 + 0.12 * clouds(rng, SHAPE, 10), 0, 0.66)

    pores = ndimage.gaussian_filter(1.0 * ((rng.random(SHAPE) < 0.022) & (_skin() > 1.0)), 1.1)
    ridges = step(_skin() + 0.15 + 0.6 * (load - 0.5), 0.45) * np.clip(1 - 4.5 * pores, 0, 1)
    ridges *= 1 + 0.15 * clouds(rng, SHAPE, 1.8)
    ridges += smudge * (ndimage.gaussian_filter(ridges, (4, 7)) - ridges)
    ink = 0.03 + 0.84 * load**1.6 + (0.44 + 0.26 * load) * ridges
    ink *= step(_contact() - 10 + 16 * ridges, 9)
    f = 250 * np.exp(-ink * (1 + 0.085 * clouds(rng, SHAPE, 1.0)))
    return ndimage.gaussian_filter(f, 0.5) + 1.5 * clouds(rng, SHAPE, 1.0)
