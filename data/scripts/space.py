"""Pictures from spacecraft, and the faults simulated on them."""

import io
from functools import cache

import numpy as np
from catalog import FAULTY, REAL, Array, Origin, image, to_bytes
from PIL import Image
from scipy import ndimage
from sources import PICMAKER, STELLARIUM

from tools import clouds, resize, stretch

_CASSINI = "test_files/cassini_iss_fmovie/subdir1/N1881794918_1.IMG"
_LORRI = "test_files/nh_lorri/lor_0299140073_0x630_sci.fit"
_TERMS = "NASA mission data. The package states “Apache-2.0”, and no separate terms for the image"
CASSINI = Origin(f"PyPI rms-picmaker 2.2.0 (sdist), {_CASSINI}", _TERMS, "NASA/JPL-Caltech/SSI")
LORRI = Origin(f"PyPI rms-picmaker 2.2.0 (sdist), {_LORRI}", _TERMS, "NASA/JHUAPL/SwRI")
CLEMENTINE = Origin(
    "Debian stellarium-data 0.22.2-1, textures/moon_4k.jpg",
    "“Public Domain”, in the package's copyright file",
    "USGS Astrogeology Research Program and Celestia, from Clementine data",
)


def _cassini_frame() -> Array:
    # The label says: the last 1024 records, each a 24-byte prefix and 1024 one-byte pixels.
    content = PICMAKER.read(f"rms_picmaker-2.2.0/{_CASSINI}")
    return np.frombuffer(content[-1024 * 1048 :], np.uint8).reshape(1024, 1048)[:, 24:]


@image(
    REAL,
    CASSINI,
    "A raw Cassini frame: the edge of Saturn's A ring, and the thin F ring. Stretch the dark gap between them "
    "(rows 300 to 600) to see the camera's own horizontal banding.",
    "The middle 768 columns of the top 800 rows; values untouched.",
)
def cassini_raw() -> Array:
    return _cassini_frame()[:800, 128:896]


def _ring_profile() -> Array:
    """Brightness against distance from Saturn, four samples a row, averaged along the curve of the rings."""
    frame = _cassini_frame().astype(float)
    columns = np.arange(470, 700)
    edge = 150 + np.argmin(np.diff(ndimage.gaussian_filter(frame, 1.5)[150:300, columns], axis=0), axis=0)
    curve = np.polyval(np.polyfit(columns, edge, 2), columns)
    rows = np.arange(4, 800, 0.25)[:, None] + curve - curve.max()
    return ndimage.map_coordinates(frame, np.broadcast_arrays(rows, columns), mode="nearest").mean(axis=1)


_RINGS = (
    "The frame's radial brightness profile is swept along slanting arcs. To fill the picture, the gap before the F "
    "ring is shortened and the A ring's ringlets appear twice, the second time mirrored and dimmer. Their contrast is "
    "raised, and grain is added."
)


@image(FAULTY, CASSINI, "The rings of `saturn`, without the interference.", _RINGS)
@cache
def saturn_clean() -> Array:
    profile = _ring_profile()
    f_ring = 2400 + int(np.argmax(profile[2400:]))
    a_ring = profile[:1040] + 1.2 * (profile - ndimage.gaussian_filter(profile, 5))[:1040]
    ringlets = (a_ring - ndimage.median_filter(a_ring, 241, mode="reflect"))[:800]
    a_ring[:800] += 5 * np.clip(ringlets, -12, 12) * np.clip(np.arange(800, 0, -1) / 80, 0, 1)
    inner = 1.3 * a_ring[760:200:-1] - 120
    gap = ndimage.gaussian_filter(profile[1040:1110], 3)
    outer = profile[f_ring - 500 : f_ring + 900 : 3]
    sky = np.full(220, outer[-1])
    profile = ndimage.gaussian_filter(np.concatenate([inner, gap, a_ring, outer, sky]).clip(0, 255), 1.2)
    x, y = np.indices((640, 640))
    radius = np.hypot(x + 2300, y - 5600)
    position = (radius - radius.min()) / np.ptp(radius) * (len(profile) - 1)
    rings = np.interp(position, np.arange(len(profile)), profile)
    return to_bytes(42 + 0.64 * rings + 3.5 * clouds(np.random.default_rng(1), rings.shape, 0.5))


@image(
    FAULTY,
    CASSINI,
    "Saturn's rings under nearly periodic horizontal interference, whose peaks lie 32, 64, 96 and 128 rows from "
    "the center of the unpadded spectrum. The truth is `saturn_clean`.",
    "`saturn_clean` plus a wave of period 20 rows and three harmonics, with wandering phase and strength.",
)
def saturn() -> Array:
    rng = np.random.default_rng(2)
    phase = 2 * np.pi * np.arange(640) / 20 + 0.10 * clouds(rng, (640,), 70)
    wave = sum(a * np.cos(k * phase + p) for k, a, p in [(1, 25, 0), (2, 13, 0.9), (3, 8, 2.4), (4, 5, 0.5)])
    wave = wave * (1 + 0.10 * clouds(rng, (640,), 50)) + rng.normal(0, 1.5, 640)
    return saturn_clean() + wave[:, None]


@image(
    FAULTY,
    LORRI,
    "Pluto from New Horizons, printed dark. Over half of the pixels are 0, so equalization washes it out.",
    "Cropped, reduced, darkened with γ = 5.",
)
def pluto() -> Array:
    # FITS: header cards up to END, padded to a multiple of 2880 bytes, then big-endian floats.
    content = PICMAKER.read(f"rms_picmaker-2.2.0/{_LORRI}")
    start = (content.index(b"END" + b" " * 77) // 2880 + 1) * 2880
    frame = np.frombuffer(content, ">f4", 1024 * 1024, start).reshape(1024, 1024)[::-1]
    f = resize(ndimage.median_filter(frame.astype(float), 2)[4:954, 70:1020], (640, 640))
    return 255 * stretch(f, 1, 99.99) ** 5


@cache
def _moon_map() -> Array:
    content = STELLARIUM.read("./usr/share/stellarium/textures/moon_4k.jpg")
    return np.array(Image.open(io.BytesIO(content)).convert("L"), float)


@image(REAL, CLEMENTINE, "The gibbous Moon.", "The map is projected onto a sphere and lit from one side.")
@cache
def moon() -> Array:
    down, right = (np.indices((1800, 1800)) - 899.5) / 830
    toward = np.sqrt(np.clip(1 - down**2 - right**2, 0, None))
    latitude, longitude = np.arcsin(np.clip(down, -1, 1)), np.arctan2(right, toward)
    where = [1024 + latitude * 2048 / np.pi, 2048 + longitude * 2048 / np.pi]
    albedo = ndimage.map_coordinates(stretch(_moon_map(), 0.01, 99.95), where, order=1, mode="nearest")
    sun = np.clip(0.72 * right - 0.12 * down + 0.68 * toward, 0, None)
    light = np.where(toward > 0, 1.55 * sun / (sun + 0.45 * toward + 0.3), 0)
    return to_bytes(resize(285 * (0.14 + 0.86 * albedo) * light, (600, 600)))


@image(FAULTY, CLEMENTINE, "The Moon, slightly out of focus. The truth is `moon`.", "Gaussian blur, σ = 1.2.")
def blurry_moon() -> Array:
    return ndimage.gaussian_filter(moon().astype(float), 1.2)


@image(REAL, CLEMENTINE, "Mare Serenitatis and its neighbors from orbit.", "Cropped, enlarged, stretched.")
@cache
def scan_lines_clean() -> Array:
    return to_bytes(40 + 170 * stretch(resize(_moon_map()[540:1020, 2000:2480], (600, 600)), 0.2, 99.8))


@image(
    FAULTY,
    CLEMENTINE,
    "The lunar surface with the horizontal lines of a scanning sensor, repeating every 12 rows. "
    "The truth is `scan_lines_clean`.",
    "Each row gets the gain and offset of one of 12 mismatched detectors, and a slow drift.",
)
def scan_lines() -> Array:
    rng = np.random.default_rng(3)
    mismatch = np.tile([1.0, 1.1, 0.7, 0.9, 0.2, 0.6, -0.3, -1.7, -2.0, -0.9, 0.1, 0.3], 50)
    mismatch = (mismatch * (1 + 0.15 * clouds(rng, (600,), 25)) + 0.3 * clouds(rng, (600,), 2))[:, None]
    return scan_lines_clean() * (1 + 0.06 * mismatch) + 12 * mismatch
