import numpy as np
import pytest

import dipkit as dk


def wave(shape, u, v):
    x, y = np.indices(shape)
    return np.sin(2 * np.pi * (u * x / shape[0] + v * y / shape[1]) + 1)


@pytest.mark.parametrize(
    "name", ["camera", "astronaut", "coffee", "rocket", "grass", "brick", "retina", "hubble"]
)
def test_a_clean_photo_has_none(name):
    assert dk.find_interference(dk.data.load(name)) == []


@pytest.mark.parametrize("shape", [(512, 512), (401, 467)])
def test_added_waves_are_found_strongest_first(shape):
    f = dk.data.load("camera")[: shape[0], : shape[1]]
    f = f + 6 * wave(shape, -70, 31) + 18 * wave(shape, 0, 45) + 11 * wave(shape, 33.3, 90.2)
    assert dk.find_interference(f) == [(0, 45), (33, 90), (70, -31)]
    assert dk.find_interference(np.dstack([f] * 3).round().astype(int), limit=1) == [(0, 45)]


def test_a_wave_between_two_samples_is_reported_once():
    ((u, v),) = dk.find_interference(wave((64, 90), 10.5, 20.5))
    assert (abs(u - 10.5), abs(v - 20.5)) == (0.5, 0.5)


def test_alternating_rows_are_found_and_removed():
    clean = dk.data.load("camera")
    f = clean + 9.0 * (-1) ** np.arange(512)[:, None]
    assert abs(dk.apply_filter(f, dk.notch_reject(dk.find_interference(f), 1)) - clean).max() < 1


def test_degenerate_images(rng):
    for f in np.zeros((20, 30)), [[7]], rng.random((2, 3)), rng.random((200, 150)):
        assert dk.find_interference(f) == []
    assert dk.find_interference(wave((1, 101), 0, 20)) == [(0, 20)]


def test_the_textbook_saturn_has_horizontal_stripes(book_image):
    centers = dk.find_interference(book_image("saturn"))
    assert centers[:3] == [(31, 0), (39, 0), (62, 0)]
    assert all(v == 0 for _, v in centers)


def test_the_textbook_newspaper_has_four_pairs(book_image):
    assert dk.find_interference(book_image("newspaper")) == [(42, -27), (38, 29), (83, -27), (79, 29)]
