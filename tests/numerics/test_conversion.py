import numpy as np
import pytest
from PIL import Image

import dipkit as dk


def test_clip_rounds_halves_up_and_never_wraps():
    assert dk.to_uint8([-1, 0.5, 1.5, 2.5, 2.49, 256, 1e300], "clip").tolist() == [0, 1, 2, 3, 2, 255, 255]


@pytest.mark.parametrize("g", [np.int8([-128, -77, 127]), [-1e308, -6e307, 1e308], [0, 1e-310, 5e-310]])
def test_scale_spans_any_range(g):
    assert dk.to_uint8(g, "scale").tolist() == [0, 51, 255]


def test_scale_of_a_constant_is_black():
    assert dk.to_uint8([[7, 7]], "scale").tolist() == [[0, 0]]


def test_unknown_mode_lists_the_choices():
    with pytest.raises(ValueError, match="'clip', 'scale'"):
        dk.to_uint8([1], "wrap")


def test_gray_agrees_with_pillow(rng):
    f = rng.integers(0, 256, (31, 47, 3), dtype=np.uint8)
    difference = dk.to_gray(f).astype(int) - np.array(Image.fromarray(f).convert("L"))
    assert np.abs(difference).max() <= 1  # Pillow's weights have 16 bits
    assert np.mean(difference != 0) < 0.005


@pytest.mark.parametrize("dtype", [bool, np.uint16, np.float32, np.float64])
def test_equal_channels_come_back_exactly(rng, dtype):
    gray = (rng.random((5, 7)) * 60000).astype(dtype)
    np.testing.assert_array_equal(dk.to_gray(np.dstack([gray] * 3)), gray, strict=True)
