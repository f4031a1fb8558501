"""Drawn images: damaged print, and a circuit under the electron microscope."""

from functools import cache

import numpy as np
from catalog import SIMULATED, Array, image, ours
from PIL import Image, ImageDraw
from scipy import ndimage

from tools import clouds, font, resize, step

LINES = """A worn ribbon and a cheap
scanner left cracks in these
letters. Your eye closes the
gaps without being asked, but
a program that counts shapes
finds far too many. Blur the
page by 1 or 2 pixels and the
pieces flow together, so each
letter is whole once again."""


@image(SIMULATED, ours("drawings"), "The text of `broken_text`, whole.", "Set in DejaVu Sans, 1 bit a pixel.")
@cache
def broken_text_clean() -> Array:
    page, face = Image.new("L", (512 * 4, 448 * 4), 255), font("DejaVuSans", 27 * 4)
    draw = ImageDraw.Draw(page)
    for row, line in enumerate(LINES.splitlines()):
        left = 20.0 * 4
        for letter in line:
            draw.text((left, (46 + 46 * row) * 4), letter, 0, face, anchor="ls")
            left += face.getlength(letter) + 2 * 4
    return 255.0 * (resize(np.array(page), (448, 512), Image.Resampling.BOX) > 150)


@image(
    SIMULATED,
    ours("drawings"),
    "Black text on white whose strokes are broken by gaps of 1 and 2 pixels. The truth is `broken_text_clean`.",
    "Short cracks are cut across the strokes at random places, at least 7 pixels apart.",
)
def broken_text() -> Array:
    rng = np.random.default_rng(6)
    ink = broken_text_clean() == 0
    f, taken = broken_text_clean().copy(), np.zeros(ink.shape, bool)
    for x, y in rng.permutation(np.argwhere(ink))[:1500]:
        column, row = ink[x - 4 : x + 5, y], ink[x, y - 4 : y + 5]
        if taken[x, y] or abs(column.sum() - row.sum()) < 3:
            continue
        gap = 1 + (rng.random() < 0.3)
        if column.sum() > row.sum():
            f[x : x + gap, y - 3 : y + 4] = 255
        else:
            f[x - 3 : x + 4, y : y + gap] = 255
        taken[x - 7 : x + 8, y - 7 : y + 8] = True
    return f


@image(
    SIMULATED,
    ours("drawings"),
    "An etched circuit as an electron microscope shows it, with strong edges at ±45° and one bright whisker "
    "that lies about 12° from the horizontal.",
    "Drawn tracks, pads and vias with rough, glowing edges; directional shading, grain and noise.",
)
def circuit() -> Array:
    rng = np.random.default_rng(7)
    plan = Image.new("L", (1000, 1000))
    draw = ImageDraw.Draw(plan)
    for k in range(4):
        d = 62 * k
        draw.line([(0, 250 + d), (450 - d, 250 + d), (450 - d, 1000)], 255, 30)
        draw.rectangle([436 - d, 236 + d, 465 - d, 265 + d], 255)
    for box in [(510, 0, 570, 470), (510, 400, 690, 560), (620, 0, 648, 340), (620, 312, 1000, 340)]:
        draw.rectangle(box, 255)
    for box in [(510, 610, 1000, 665), (510, 715, 640, 850), (560, 850, 590, 1000), (740, 400, 1000, 440)]:
        draw.rectangle(box, 255)
    for box in [(740, 495, 1000, 555), (690, 715, 720, 1000), (0, 130, 460, 190), (700, 150, 850, 265)]:
        draw.rectangle(box, 255)
    for left, top in [(545, 440), (615, 440), (545, 500), (615, 500), (555, 760)]:
        draw.rectangle([left, top, left + 34, top + 30], 0)
    turned = np.array(plan.rotate(45, Image.Resampling.BICUBIC), float)[200:800, 200:800] / 255
    shape = turned.shape
    metal = step(ndimage.gaussian_filter(turned, 2.5) - 0.5 + 0.025 * clouds(rng, shape, 2), 0.12)

    sketch = Image.new("L", shape[::-1])
    ImageDraw.Draw(sketch).line([(300, 262), (352, 249), (410, 239), (452, 228)], 255, 9, joint="curve")
    whisker = step(
        ndimage.gaussian_filter(np.array(sketch) / 255, 2.5) - 0.5 + 0.07 * clouds(rng, shape, 2), 0.15
    )

    glow = ndimage.gaussian_gradient_magnitude(metal, 1.6)
    shade = ndimage.gaussian_filter(metal, 4, order=(1, 0))
    f = 58 + 62 * metal + 330 * glow + 380 * shade + (2 + 4 * metal) * clouds(rng, shape, 1.8)
    f *= (1 + 0.05 * clouds(rng, shape, 45)) * (1 - 0.6 * ndimage.gaussian_filter(np.roll(whisker, 7, 0), 3))
    return f + whisker * (238 + 8 * clouds(rng, shape, 1.5) - f) + rng.normal(0, 3, shape)
