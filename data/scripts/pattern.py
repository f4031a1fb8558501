"""The test pattern: sharp edges at many scales."""

import numpy as np
from catalog import SIMULATED, Array, image, ours
from PIL import Image, ImageDraw

from tools import font

PAPER, INK = 208, 32


@image(
    SIMULATED,
    ours("pattern"),
    "Squares, bars, discs, noise patches and letters at several sizes, 32 on 208. The large square covers rows "
    "and columns 64 to 255, and row 160 crosses nothing but it and one smaller square.",
    "Drawn; the letters are set in STIX General.",
)
def test_pattern() -> Array:
    rng = np.random.default_rng(688)
    page = Image.new("L", (688, 688), PAPER)
    draw = ImageDraw.Draw(page)
    draw.text((432, 428), "g", INK, font("STIXGeneralBol", 210), anchor="ls")
    left = 62
    for size in (96, 76, 60, 48, 38, 30, 24, 19, 15, 12):
        draw.text((left, 640), "e", INK, font("STIXGeneralBol", size * 1.25), anchor="ls")
        left += int(size * 0.56) + 18
    f = np.array(page, float)

    f[64:256, 64:256] = INK
    f[128:192, 560:624] = INK
    left = 400
    for side in (2, 4, 8, 14, 24, 40):
        f[72 - side // 2 : 72 + side // 2, left : left + side] = INK
        left += side + 26

    left = 64
    for width in (12, 8, 5, 3, 2, 1):
        for _ in range(3):
            f[336:464, left : left + width] = INK
            left += 2 * width
        left += 18

    x, y = np.indices(f.shape)
    for k, level in enumerate((0, 64, 128, 168, 192, 255)):
        cover = np.clip(20.5 - np.hypot(x - 526, y - 84 - 70 * k), 0, 1)
        f += cover * (level - f)
    left = 400
    for radius in (3, 6, 10, 16, 24):
        left += radius
        f += np.clip(radius + 0.5 - np.hypot(x - 262, y - left), 0, 1) * (INK - f)
        left += radius + 26

    for k, grain in enumerate((1, 2, 4, 8)):
        noise = rng.random((64 // grain, 64 // grain)) < 0.35
        f[336 + 80 * k : 400 + 80 * k, 560:624] = np.kron(
            np.where(noise, INK, PAPER), np.ones((grain, grain))
        )
    return f
