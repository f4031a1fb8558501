import math

import numpy as np
import pytest
from skimage import exposure

import dipkit as dk

RAMP = np.arange(256, dtype=np.uint8)


def test_log_transform():
    assert dk.log_transform(RAMP).tolist() == [int(255 * math.log2(1 + r) / 8 + 0.5) for r in range(256)]
    assert dk.log_transform(RAMP, c=10)[255] == 55
    np.testing.assert_allclose(dk.log_transform(RAMP / 255), exposure.adjust_log(RAMP / 255))


@pytest.mark.parametrize("gamma", [0.3, 0.6, 1, 2.5, 5])
def test_power_law(gamma):
    exact = exposure.adjust_gamma(RAMP / 255, gamma)
    np.testing.assert_allclose(dk.power_law(RAMP / 255, gamma), exact)
    np.testing.assert_array_equal(dk.power_law(RAMP, gamma), np.floor(255 * exact + 0.5))


def test_a_gain_is_never_clipped_silently():
    assert dk.power_law(RAMP[:100], 1, c=2)[-1] == 198
    with pytest.raises(ValueError, match="past white"):
        dk.power_law(RAMP, 1, c=2)


def test_stretch_has_the_three_slopes_and_rounds_halves_up():
    expected = [
        r / 2 if r < 80 else 40 + 2 * (r - 80) if r < 165 else 210 + (r - 165) / 2 for r in range(256)
    ]
    assert dk.stretch(RAMP, (80, 40), (165, 210)).tolist() == [int(s + 0.5) for s in expected]


def test_stretch_at_its_extremes():
    assert dk.stretch([0, 99, 100, 101, 255], (100, 0), (100, 255)).tolist() == [0, 0, 0, 255, 255]
    assert dk.stretch([0, 255], (0, 50), (255, 200)).tolist() == [50, 200]
    assert dk.stretch([[9, 9]]).tolist() == [[9, 9]]
    with pytest.raises(ValueError, match="darker break point"):
        dk.stretch(RAMP, (200, 0), (100, 255))
    with pytest.raises(ValueError, match="break point"):
        dk.stretch(RAMP, 50, 200)


def test_threshold_takes_any_level():
    assert [dk.threshold(RAMP, level).sum() for level in (-1, 99.5, 100, 300)] == [256, 156, 155, 0]
    assert dk.threshold(np.float16([1]), 1e6).tolist() == [False]


def test_slicing_includes_both_ends():
    assert dk.slice_levels([1, 2, 4, 5], 2, 4, levels=8).tolist() == [0, 7, 7, 0]
    assert dk.slice_levels([1, 2, 4, 5], 2, 4, True, levels=8).tolist() == [1, 7, 7, 5]


def test_bit_planes():
    bits = np.unpackbits(RAMP[None], axis=0, bitorder="little")
    np.testing.assert_array_equal([dk.bit_plane(RAMP, n) for n in range(1, 9)], bits)
    np.testing.assert_array_equal(dk.keep_bit_planes(RAMP, range(1, 9)), RAMP, strict=True)
    np.testing.assert_array_equal(dk.keep_bit_planes(RAMP, [8, 7, 7]), RAMP // 64 * 64)
    assert not dk.keep_bit_planes(RAMP, []).any()
    assert dk.bit_plane(np.uint16([40000]), 16).all()
    for plane in (0, 9):
        with pytest.raises(ValueError, match="plane must"):
            dk.bit_plane(RAMP, plane)
    with pytest.raises(ValueError, match="no bits"):
        dk.bit_plane([0.5], 1)
