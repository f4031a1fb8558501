import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import dipkit as dk


@pytest.mark.parametrize("shape", [(21, 33), (7, 11), (3, 25), (1, 1)])
@pytest.mark.parametrize(("method", "order"), [("nearest", 0), ("bilinear", 1)])
def test_resize_against_scipy(rng, shape, method, order):
    f = rng.integers(0, 256, (7, 11), dtype=np.uint8)
    expected = ndimage.zoom(f / 1, np.divide(shape, f.shape), order=order, mode="nearest", grid_mode=True)
    np.testing.assert_allclose(dk.resize(f, shape, method), expected, atol=1e-10)


def test_bicubic_against_pillow(rng):
    f = rng.random((7, 11)).astype(np.float32)
    expected = np.array(Image.fromarray(np.pad(f, 2, "edge")).resize((45, 33), Image.Resampling.BICUBIC))
    np.testing.assert_allclose(dk.zoom(f, 3, "bicubic"), expected[6:-6, 6:-6], atol=1e-6, strict=True)


def test_zoom_sizes(rng):
    f = rng.integers(0, 256, (5, 3))
    np.testing.assert_array_equal(dk.subsample(dk.zoom(f, 8, "nearest"), 8), f)
    assert [dk.zoom(f, factor).shape for factor in (0.001, 0.5, 1.5)] == [(1, 1), (3, 2), (8, 5)]


def test_limits():
    with pytest.raises(ValueError, match="at most 4,096"):
        dk.zoom([[1]], 1e9)
    with pytest.raises(ValueError, match="factor=1000.*megapixels"):
        dk.zoom(np.ones((512, 512)), 1000)
    with pytest.raises(ValueError, match="megapixels"):
        dk.resize([[1]], (10**6, 10**6))


@pytest.mark.parametrize("count", [2, 4, 16, 128, 256])
def test_quantize_makes_equal_bins_from_black_to_white(count):
    values, sizes = np.unique(dk.quantize(np.arange(256), count), return_counts=True)
    np.testing.assert_array_equal(values, np.floor(np.linspace(0, 255, count) + 0.5))
    assert set(sizes) == {256 // count}


def test_quantize_continuous():
    assert dk.quantize([0, 0.3, 0.4, 0.7, 1], 3).tolist() == [0, 0, 0.5, 1, 1]
