"""The uptake of FDG in a thick coronal slab through a body, head to thighs.

Outlines are lists of (pixels right of the midline, row), at about 7 pixels a centimeter. The patient faces us, so
the liver is on our left. Values are roughly standardized uptake values: muscle 0.6, liver 2, brain 6.
"""

from collections.abc import Sequence

import numpy as np
from catalog import Array
from PIL import Image, ImageDraw
from scipy import interpolate, ndimage

from tools import clouds, step

SHAPE, MIDLINE = (800, 512), 256
Points = Sequence[tuple[float, float]]


def _points(text: str) -> Points:
    return [(float(a), float(b)) for a, b in (pair.split(",") for pair in text.split())]


def _draw(outline: str | Points, width: int = 0) -> Array:
    """Fill the smooth closed curve through the points or, given a width, stroke the open one."""
    points = list(_points(outline) if isinstance(outline, str) else outline)
    if not width:
        points.append(points[0])
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T) ** 0.5)]
    spline = interpolate.CubicSpline(along, points, bc_type="natural" if width else "periodic")
    curve = [(MIDLINE + a, b) for a, b in spline(np.linspace(0, along[-1], 300))]
    canvas = Image.new("L", SHAPE[::-1])
    if width:
        for center in curve:
            ImageDraw.Draw(canvas).circle(center, width / 2, 1)
    else:
        ImageDraw.Draw(canvas).polygon(curve, 1)
    return np.array(canvas, float)


def _both(f: Array) -> Array:
    return np.maximum(f, f[:, ::-1])


def _round(mask: Array, radius: float) -> Array:
    """The thickness, from 0 to 1, of a solid with this outline and edges rounded to this radius."""
    depth = np.minimum(ndimage.distance_transform_edt(mask) / radius, 1)
    return ndimage.gaussian_filter(np.sqrt(depth * (2 - depth)), 1.5)


def _soft(mask: Array, sigma: float) -> Array:
    return ndimage.gaussian_filter(mask, sigma)


def _body() -> Array:
    trunk = _draw(
        "-10,24 20,26 45,46 55,80 53,118 46,150 40,178 46,202 85,220 130,232 146,262 130,305 122,350 119,410 "
        "117,475 120,530 129,590 137,660 135,740 126,830 60,850 18,820 10,750 4,722 -10,715 -20,400"
    )
    arm = _draw(
        "110,232 145,234 168,262 176,320 181,390 191,450 198,510 194,580 189,640 196,685 190,735 174,752 163,722 "
        "158,680 163,635 154,570 144,500 140,440 131,380 120,310"
    )
    return np.maximum(_round(_both(trunk), 42), 0.72 * _round(_both(arm), 26))


def _skeleton(rng: np.random.Generator) -> Array:
    spine, row = np.zeros(SHAPE), 160.0
    while row < 570:
        t = (row - 160) / 410
        height, half, bend = 13 + 17 * t, 9 + 8.5 * t, 4 * np.sin(6.5 * t)
        corners = [(-1, 0), (0, 0.03), (1, 0), (0.84, 0.36), (1, 0.72), (0, 0.69), (-1, 0.72), (-0.84, 0.36)]
        spine += (0.62 + 0.45 * t + rng.normal(0, 0.06)) * _draw(
            [(bend + half * a, row + height * b) for a, b in corners]
        )
        row += height
    ribs = np.zeros(SHAPE)
    for k, reach in enumerate([46, 68, 84, 94, 101, 105, 107, 107, 105, 101, 92]):
        top = 228 + 19.5 * k
        arc = [
            (14, top),
            (0.45 * reach, top - 3 + k),
            (0.84 * reach, top + 9 + 1.6 * k),
            (reach, top + 30 + 2 * k),
        ]
        ribs += rng.uniform(0.09, 0.16) * _draw(arc, 6) * (0.4 + abs(np.arange(SHAPE[1]) - MIDLINE) / 100)
    wing = _draw("26,578 44,552 72,544 98,560 101,586 86,614 80,640 62,644 52,616 34,602")
    pelvis = 0.42 * wing + 0.42 * _draw("30,590 42,560 70,549 95,563 97,584", 11)
    pelvis += 0.4 * _draw("38,598 57,618 67,640 58,668 56,696 42,704 22,690 9,684", 13)
    pelvis += 0.35 * _draw("60,662 36,676 9,681", 9)
    sacrum = _draw("-4,582 24,580 27,596 15,622 3,640 -4,630")
    hip = 0.42 * _draw("64,656 78,644 93,654 104,668 115,672 110,698 95,700 86,678 71,672")
    femur = 0.3 * _draw("103,695 97,750 88,820", 15)
    shoulder = 0.5 * _draw("122,256 134,244 150,250 153,268 142,282 127,274") + 0.24 * _draw(
        "143,278 151,340 162,430", 11
    )
    girdle = 0.3 * _draw("14,238 45,232 85,230 122,234", 8) + 0.25 * _draw("116,252 104,282 88,318", 10)
    paired = ribs + pelvis + 0.72 * sacrum + hip + femur + shoulder + girdle
    return (spine + _both(paired)) * (1 + 0.17 * clouds(rng, SHAPE, 3.5))


def _head(rng: np.random.Generator) -> Array:
    cerebrum = _both(_draw("1,36 20,37 39,54 47,80 45,104 34,116 16,112 1,106 0,70"))
    depth = ndimage.distance_transform_edt(cerebrum)
    folds = clouds(rng, SHAPE, 2.2)
    cortex = step(10 + 3 * folds - depth, 2.5)
    nuclei = _both(_draw("7,78 15,72 24,84 21,98 8,97"))
    ventricles = _both(_draw("4,66 9,68 6,82", 5))
    cerebellum = _round(_both(_draw("-3,106 14,109 35,116 29,133 10,139 -3,134")), 8)
    brain = cerebrum * (4.7 + 0.7 * folds + 1.9 * cortex + 2.6 * _soft(nuclei, 2) - 2.5 * ventricles)
    glands = _both(0.8 * _draw("34,142 42,140 42,158 35,162") + 0.9 * _draw("15,166 25,164 26,175 18,177"))
    return (
        _soft(np.maximum(brain, 5.2 * cerebellum), 3.0)
        + _soft(glands, 3)
        + 0.7 * _draw("0,136 0,146 0,156", 9)
    )


def uptake() -> Array:
    """The healthy body."""
    rng = np.random.default_rng(18)
    body = _body()
    lungs = _draw("-24,240 -44,230 -72,258 -92,310 -100,378 -72,366 -40,366 -28,330 -22,285")
    lungs += _draw("24,240 44,230 72,258 92,310 101,392 80,382 70,340 44,312 26,285")
    f = (
        0.62
        * body
        * (1 + 0.11 * clouds(rng, SHAPE, (14, 5)) + 0.06 * clouds(rng, SHAPE, 3))
        * (1 - 0.58 * _soft(_round(lungs, 14), 2))
    )
    f += 0.12 * _soft(1.0 * ((body > 0.05) & (body < 0.42)), 1)
    f += 0.4 * _soft(_draw("-8,335 -12,290 2,268 16,282 17,330", 17), 4)

    liver = _draw("-100,392 -76,368 -40,368 0,382 40,392 30,408 -10,428 -45,452 -80,482 -100,470 -105,430")
    spleen = _draw("66,398 86,390 102,408 103,446 92,458 82,430")
    f += 1.45 * _round(liver, 26) * (1 + 0.05 * clouds(rng, SHAPE, 4)) + 1.15 * _round(spleen, 13)
    heart = _draw("-22,335 -8,312 24,310 54,332 70,364 50,378 10,376 -18,366")
    wall = _draw("26,322 46,333 61,360 50,368 28,363 12,350", 14)
    f += 0.6 * _round(heart, 20) + 2.0 * _soft(wall, 4) * (1 + 0.2 * clouds(rng, SHAPE, 6))
    f += 0.55 * _soft(_draw("44,398 62,408 58,432 34,446 10,444", 13), 3)

    kidney = _draw("36,450 52,442 68,460 75,492 68,518 52,520 46,503 51,486 39,472")
    calyces = _draw("50,458 56,476 49,486 60,492 60,506", 7)
    ureter = _draw("48,488 36,510 34,560 42,610 26,645", 4) * np.clip(
        0.4 + 0.5 * clouds(rng, SHAPE, 9), 0, 1.2
    )
    urinary = 1.15 * _round(kidney, 9) + 2.4 * _soft(calyces, 2) * np.clip(
        1 + 0.4 * clouds(rng, SHAPE, 4), 0.2, 2
    )
    f += urinary + 0.85 * np.roll(urinary[:, ::-1], 14, 0) + _both(ureter)
    bowel = _draw("-70,580 -84,540 -78,508", 17) + _draw("88,480 90,530 76,575 40,606 6,618", 13)
    bowel += 0.7 * _draw("26,505 52,540 20,548 -30,535 -48,562 -20,575 24,570", 12)
    f += _soft(bowel, 3) * np.clip(0.4 + 0.3 * clouds(rng, SHAPE, 6), 0, None)
    f += 6.9 * _soft(_round(_draw("-26,648 -12,636 10,637 27,647 22,664 2,674 -19,665"), 18), 3)

    f += 1.15 * _skeleton(rng) + _head(rng)
    # No one is symmetric, or lies quite straight.
    x, y = np.indices(SHAPE)
    where = [x + 1.8 * clouds(rng, SHAPE, 40) + 0.012 * (y - MIDLINE), y + 2.0 * clouds(rng, SHAPE, 45)]
    return ndimage.map_coordinates(f, where, order=1, mode="nearest")
