"""Each image teaches its lesson with Gonzalez & Woods' parameters, and is as its description says."""

import numpy as np
import pytest
from scipy import ndimage
from skimage.metrics import peak_signal_noise_ratio

import dipkit as dk
from dipkit.images.data import load


def psnr(f, clean):
    return peak_signal_noise_ratio(clean.astype(float), f.astype(float), data_range=255)


def scaled(g):
    return 255 * (g - g.min()) / np.ptp(g)


def smooth(f, d0):
    return dk.apply_filter(f, dk.lowpass("gaussian", d0))


def test_pattern_has_a_long_clean_edge():
    f = load("test_pattern")
    assert f.shape == (688, 688)
    assert (f[64:256, 64:256] == 32).all() and (f[:320, 256:390] == 208).all()
    assert np.flatnonzero(np.diff(f[160])).tolist() == [63, 255, 559, 623]


@pytest.mark.parametrize("H", [dk.highpass("gaussian", 50), dk.highpass("butterworth", 50, 4)])
def test_highpass_finds_ridges_that_no_threshold_finds(H):
    f, area = load("thumbprint"), load("thumbprint_area") > 0
    ridges = load("thumbprint_ridges")[area] > 0
    inside = f[area]
    assert 0.45 < ridges.mean() < 0.55
    assert max(np.mean((inside < level) == ridges) for level in range(256)) < 0.73
    assert np.mean((dk.apply_filter(f, H)[area] < 0) == ridges) > 0.9


def test_homomorphic_filtering_brings_out_every_lesion():
    f = load("pet")
    labels, count = ndimage.label(load("pet_lesions"))
    distances = [ndimage.distance_transform_edt(labels != k + 1) for k in range(count)]

    def contrast(g):
        return np.array([g[d == 0].mean() - g[(d > 4) & (d < 11)].mean() for d in distances])

    before, raw, unit = (contrast(g) for g in (f, scaled(dk.homomorphic(f)), scaled(dk.homomorphic(f / 255))))
    assert count == 5 and before.max() < 30
    assert (unit > 1.7 * before).all()
    assert unit.mean() > 1.2 * raw.mean() > 1.5 * before.mean()
    for row, column in ndimage.center_of_mass(labels > 0, labels, range(1, 6)):
        assert f"({row:.0f}, {column:.0f})" in dk.data.info("pet_lesions").description


@pytest.mark.parametrize(
    ("name", "H", "gain"),
    [
        ("saturn", dk.axis_reject(width=1, spare=10), 25),
        ("saturn", dk.axis_reject(width=5, spare=10), 13),
        ("saturn", dk.notch_reject([(32, 0), (64, 0), (96, 0), (128, 0)], 3), 18),
        ("newspaper", dk.notch_reject([(66, 58), (58, -66)], 3, order=4), 10),
        ("scan_lines", dk.lowpass("gaussian", 50), 3),
    ],
)
def test_filter_restores_the_clean_image(name, H, gain):
    f, clean = load(name), load(f"{name}_clean")
    assert psnr(dk.apply_filter(f, H), clean) - psnr(f, clean) > gain


def test_scan_lines_fade_at_50_and_vanish_at_20():
    lines = load("scan_lines") - load("scan_lines_clean").astype(float)
    assert smooth(lines, 50).std() < 0.25 * lines.std()
    assert smooth(lines, 20).std() < 0.12 * lines.std()


def test_lowpass_joins_the_broken_letters():
    def pieces(ink):
        return ndimage.label(ink, np.ones((3, 3)))[1]

    whole = pieces(load("broken_text_clean") == 0)
    assert pieces(load("broken_text") == 0) > 2 * whole
    assert pieces(smooth(load("broken_text"), 80) < 190) == pytest.approx(whole, rel=0.05)


def test_circuit_spectrum_is_strongest_along_the_diagonals():
    spectrum = abs(np.fft.fftshift(np.fft.fft2(load("circuit"))))
    radii, angles = np.arange(20, 150)[:, None], np.radians(np.arange(180))
    rays = ndimage.map_coordinates(
        spectrum, [300 + radii * np.sin(angles), 300 + radii * np.cos(angles)], order=1
    )
    assert rays.mean(axis=0).reshape(2, 90).argmax(axis=1).tolist() == [45, 45]


def test_equalization_turns_plutos_sky_gray():
    assert dk.equalize(load("pluto")).min() > 128


@pytest.mark.parametrize("gamma", [3, 4, 5])
def test_power_law_restores_the_washed_out_scene(gamma):
    r = load("washed_out") / 255
    assert r.mean() > 0.75 and (r**gamma).std() > 1.8 * r.std()


def test_uneven_light_is_a_smooth_light_times_the_reflectance():
    light = load("uneven_light") / load("uneven_light_reflectance")
    blurred = ndimage.gaussian_filter(light, 2)
    assert abs(light - blurred).max() < 0.02
    assert blurred.max() > 8 * blurred.min()


def test_histogram_matching_undoes_the_color_cast():
    f, clean = load("color_cast"), load("color_cast_clean")
    matched = np.dstack([dk.match_histogram(f[..., k], clean[..., k]) for k in range(3)])
    assert psnr(f, clean) < 20 and psnr(matched, clean) > 45
