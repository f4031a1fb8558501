"""Finding periodic interference: waves that stand out in the spectrum and run through the whole image."""

from __future__ import annotations

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike
from scipy import ndimage

from .validate import Array, as_image, as_integer, as_number

_NEAREST = 5  # a wave with fewer cycles than this across the image cannot be told from the scene
_FAINTEST = 0.002  # amplitude as a fraction of the image's range: half a gray level in 255
_COHERENT = 0.8  # brickwork and rows of coins reach about 0.7, halftone screens 0.9, stripes 1
_TILES = 6  # along each axis
_ALONG = np.array([*range(-14, -2), *range(3, 15)])  # steps along the ray; the peak's own width is left out
_AROUND = np.array([(i, j) for i in range(-6, 7, 2) for j in range(-6, 7, 2) if max(abs(i), abs(j)) > 2])


def find_interference(f: ArrayLike, *, threshold: float = 4.5, limit: int = 24) -> list[tuple[int, int]]:
    """Return notch centers for the periodic patterns in an image: one of each pair, strongest first.

    The centers are (row, column) offsets in the unpadded spectrum, ready for ``notch_reject``; at most ``limit``
    are returned. A peak must pass two tests:

    - It is ``threshold`` times as high as the spectrum around it, and as the spectrum along the ray from the
      center through it. A straight edge brightens the whole ray, and fails.
    - Its wave keeps in step all over the image. A texture or an object does so only in places, and fails.

    Patterns with fewer than 5 cycles across the image, or fainter than 0.2% of its range, are ignored. A
    regular pattern that fills the scene, such as lines of print, is found like any other.

    >>> x, y = np.indices((64, 80))
    >>> dk.find_interference(100 + 20 * np.cos(2 * np.pi * (9 * x / 64 - 12 * y / 80)))
    [(9, -12)]
    """
    gray = _normalized(as_image(f))
    threshold, limit = as_number(threshold, "threshold", above=1), as_integer(limit, "limit", low=1)
    amplitude = _amplitudes(gray)
    centers: list[tuple[int, int]] = []
    for u, v in _peaks(amplitude, threshold).tolist():
        # Every peak comes again as its mirror image, and one halfway between two samples as its neighbor.
        known = any(abs(u - sign * a) + abs(v - sign * b) <= 2 for a, b in centers for sign in (1, -1))
        if not known and _coherence(gray, amplitude, np.array([u, v])) >= _COHERENT:
            centers.append(max((u, v), (-u, -v)))
            if len(centers) == limit:
                break
    return centers


def _normalized(image: Array) -> Array:
    """Return the gray image with mean 0 and range 1."""
    gray = image.mean(axis=2, dtype=float) if image.ndim == 3 else image.astype(float)
    gray -= gray.mean()
    gray /= np.ptp(gray) or 1
    return gray.astype(np.float32)


def _amplitudes(gray: Array) -> Array:
    """Return each wave's amplitude, centered. A Hann window hides the jump between opposite borders."""
    down, across = (np.sin(np.pi * (np.arange(n, dtype=np.float32) + 0.5) / n) ** 2 for n in gray.shape)
    windowed = gray * (2 * down / down.sum())[:, None] * (across / across.sum())
    return scipy.fft.fftshift(np.abs(scipy.fft.fft2(windowed)))


def _peaks(amplitude: Array, threshold: float) -> Array:
    """Return the offsets of the local maxima that stand out, highest first."""
    summits = (amplitude > _FAINTEST) & (amplitude == ndimage.maximum_filter(amplitude, 5, mode="wrap"))
    points = np.argwhere(summits) - np.array(amplitude.shape) // 2
    points = points[np.hypot(*points.T) >= _NEAREST]
    outward = points / np.hypot(*points.T)[:, None]
    ray = np.rint(points[:, None] + _ALONG[:, None] * outward[:, None]).astype(int)
    along = np.quantile(_at(amplitude, ray), 0.4, axis=1)  # below the median: other peaks may share the ray
    around = np.median(_at(amplitude, points[:, None] + _AROUND), axis=1)
    points = points[_at(amplitude, points) > threshold * np.maximum(around, along)]
    return points[np.argsort(-_at(amplitude, points), kind="stable")]


def _coherence(gray: Array, amplitude: Array, peak: Array) -> float:
    """Measure the wave's phase in overlapping tiles: 1 if all tiles agree, near 0 if they scatter."""
    probes = []
    for axis, step in enumerate(np.eye(2, dtype=int)):
        before, top, after = _at(amplitude, np.array([peak - step, peak, peak + step]))
        cycles = peak[axis] + 2 * (after - before) / (before + 2 * top + after)  # exact for a Hann window
        x = (np.arange(gray.shape[axis]) + 0.5) / gray.shape[axis]
        within = np.clip((x * (_TILES + 1) - np.arange(_TILES)[:, None]) / 2, 0, 1)
        probes.append((np.sin(np.pi * within) ** 2 * np.exp(-2j * np.pi * cycles * x)).astype(np.complex64))
    down, across = probes
    tiles = (down.real @ gray + 1j * (down.imag @ gray)) @ across.T
    return float(abs(np.exp(1j * np.angle(tiles[tiles != 0])).mean()))


def _at(amplitude: Array, offsets: Array) -> Array:
    M, N = amplitude.shape
    return amplitude[(offsets[..., 0] + M // 2) % M, (offsets[..., 1] + N // 2) % N]
