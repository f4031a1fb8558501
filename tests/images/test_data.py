"""The bundled images, their manifest and dk.data."""

import numpy as np
import pytest
from skimage import data as skimage_data

import dipkit as dk
from dipkit._resources import resource

NAMES = dk.data.names()


def test_every_file_has_a_manifest_entry_and_together_they_stay_small():
    files = list((resource("data") / "images").iterdir())
    assert {file.name for file in files} == {f"{name}.png" for name in NAMES}
    assert sum(file.stat().st_size for file in files) < 15_000_000


@pytest.mark.parametrize("name", NAMES)
def test_image_is_as_its_entry_says(name):
    entry = dk.data.info(name)
    f = dk.data.load(name, color=False)
    assert (f.shape, f.dtype) == (entry.shape, np.uint8)
    assert f.size < 620_000 and np.ptp(f) > 100
    assert dk.data.load(name, color=True).shape == (*entry.shape, 3)[: 2 + entry.color]
    assert entry.kind in {"real", "real + simulated fault", "simulated"}
    assert all([entry.description, entry.source, entry.license, entry.credit, entry.processing])


def test_the_manual_lists_every_image_with_its_terms():
    page = (resource("docs") / "images.md").read_text(encoding="utf-8")
    for entry in map(dk.data.info, NAMES):
        rows, columns = entry.shape
        assert f"| `{entry.name}` | {rows}×{columns}" in page
        assert entry.license in page and entry.credit in page


def test_untouched_photographs_equal_their_source():
    assert np.array_equal(dk.data.load("camera"), skimage_data.camera())
    assert np.array_equal(dk.data.load("astronaut", color=True), skimage_data.astronaut())


def test_gray_is_the_default_except_for_the_color_cast():
    luma = dk.data.load("coffee", color=True) @ [0.299, 0.587, 0.114]
    assert abs(dk.data.load("coffee") - luma).max() < 0.51
    assert dk.data.load("color_cast").shape == dk.data.load("color_cast_clean").shape == (512, 512, 3)


def test_each_load_is_a_fresh_writable_array():
    dk.data.load("camera")[:] = 0
    dk.data.names().clear()
    assert dk.data.load("camera").any() and dk.data.names() == NAMES


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"name": "thumb_print"}, ValueError, "did you mean 'thumbprint'"),
        ({"name": "PET"}, ValueError, "did you mean 'pet'"),
        ({"name": "camera.png"}, ValueError, "did you mean 'camera'"),
        ({"name": "../manifest"}, ValueError, r"dk\.data\.names\(\) lists them"),
        ({"name": "pollen"}, ValueError, "source='book'"),
        ({"name": 3}, TypeError, "name must be"),
        ({"name": "pet", "source": "web"}, ValueError, "source must be one of 'bundled', 'book'"),
        ({"name": "pet", "color": "yes"}, ValueError, "color must be"),
    ],
)
def test_bad_arguments(arguments, error, words):
    with pytest.raises(error, match=words):
        dk.data.load(**arguments)
