import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import dipkit as dk

SHAPES = [(1, 1), (1, 6), (7, 1), (4, 6), (5, 7), (8, 3)]


def direct_dft(f):
    down, across = (np.exp(-2j * np.pi * np.outer(np.arange(n) - n // 2, np.arange(n)) / n) for n in f.shape)
    return down @ f @ across.T


@pytest.mark.parametrize("shape", SHAPES)
def test_dft_is_the_centered_direct_sum(shape, rng):
    f = rng.integers(0, 256, shape, dtype=np.uint8)
    F = direct_dft(f)
    assert_allclose(dk.dft2(f), F, atol=1e-9)
    assert_allclose(dk.idft2(F), f, atol=1e-9)
    assert_allclose(dk.spectrum(f) * np.exp(1j * dk.phase(f)), F, atol=1e-9)
    assert_allclose(dk.power_spectrum(f), abs(F) ** 2, atol=1e-6)


def test_color_is_transformed_per_channel_and_float32_stays_single(rng):
    f = rng.random((5, 4, 3), dtype=np.float32)
    assert dk.dft2(f).dtype == np.complex64
    assert_allclose(dk.dft2(f)[..., 1], direct_dft(f[..., 1]), atol=1e-5)


@pytest.mark.parametrize("pad", ["zero", "mirror", "replicate", None])
@pytest.mark.parametrize("shape", SHAPES)
def test_enclosed_power_is_the_sum_inside_the_circle(shape, pad, rng):
    f = rng.integers(1, 256, shape, dtype=np.uint8)
    power = abs(direct_dft(dk.pad_image(f, pad))) ** 2
    u, v = np.indices(power.shape)
    D = np.hypot(u - len(u) // 2, v - u.shape[1] // 2)
    radii = [0, 1, 2.5, 3, 99]
    assert_allclose(
        dk.enclosed_power(f, radii, pad), [100 * power[r >= D].sum() / power.sum() for r in radii]
    )


def test_one_radius_gives_one_number():
    assert isinstance(dk.enclosed_power([[1, 2]], 1), float)
    assert dk.enclosed_power(np.zeros((3, 3)), 1) == 100


def test_enclosed_power_of_the_textbook_pattern(book_image):
    percent = dk.enclosed_power(book_image("test_pattern"), [10, 30, 60, 160, 460])
    assert_array_equal(percent.round(1), [87.0, 93.1, 95.7, 97.8, 99.2])


@pytest.mark.parametrize(
    ("pad", "mode"), [("zero", "constant"), ("mirror", "symmetric"), ("replicate", "edge")]
)
@pytest.mark.parametrize("shape", [(4, 6), (5, 7)])
def test_each_border_sees_its_own_continuation(shape, pad, mode, rng):
    f = rng.integers(0, 256, shape, dtype=np.uint8)
    padded = dk.pad_image(f, pad)
    assert padded.shape == (2 * shape[0], 2 * shape[1])
    assert_array_equal(np.roll(padded, (2, 2), (0, 1))[: shape[0] + 4, : shape[1] + 4], np.pad(f, 2, mode))
