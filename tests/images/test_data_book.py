"""Reading Gonzalez & Woods' set. Stand-ins under the real file names cover the search and the formats."""

import os
import shutil
import zipfile

import numpy as np
import pytest
import tifffile
from PIL import Image

import dipkit as dk
from dipkit.images import book

RAMP = (np.arange(35).reshape(5, 7) * 7).astype(np.uint8)
BITS = RAMP > 100


@pytest.fixture
def folder(tmp_path):
    root = tmp_path / "G&W [3e] imágenes"
    three, four = root / "CH03", root / "more" / "CH04"
    three.mkdir(parents=True)
    four.mkdir(parents=True)
    tifffile.imwrite(four / "Fig0462(a)(PET_image).tif", RAMP)
    tifffile.imwrite(four / "Fig0457(a)(thumb_print).tif", 255 - RAMP, photometric="miniswhite")
    tifffile.imwrite(four / "Fig0419(a)(text_gaps).tif", ~BITS, photometric="miniswhite")
    tifffile.imwrite(four / "Fig0459(a)(orig_chest_xray).tif", RAMP * np.uint16(257))
    palette = np.tile(np.arange(255, -1, -1, dtype=np.uint16) * 257, (3, 1))
    tifffile.imwrite(four / "FIG0465(A) renamed.TIF", 255 - RAMP, photometric="palette", colormap=palette)
    Image.fromarray(np.dstack([RAMP] * 3)).save(three / "fig0323.png")
    tifffile.imwrite(three / "Fig0310(b)(washed_out_pollen_image).tif", RAMP)
    for decoy in [
        "Fig0310(a)(other).tif",
        "._Fig0441(a)(x).tif",
        "Fig04410.tif",
        "Fig0441(b).tif",
        "Fig0464(a).txt",
    ]:
        (three / decoy).write_bytes(b"not an image")
    return root


@pytest.fixture(params=["folder", "zip"])
def location(request, folder, tmp_path, monkeypatch):
    path = folder if request.param == "folder" else shutil.make_archive(str(tmp_path / "set"), "zip", folder)
    monkeypatch.setenv(book.VARIABLE, str(path))


def test_files_are_found_by_figure_and_read_black_low(location):
    found = dk.data.book_names()
    assert found == ["broken_text", "chest_xray", "pet", "pluto", "pollen", "saturn", "thumbprint"]
    for name in found:
        f = dk.data.load(name, source="book")
        assert f.dtype == np.uint8 and f.flags.writeable
        assert np.array_equal(f, 255 * BITS if name == "broken_text" else RAMP), name


@pytest.mark.parametrize(
    ("name", "error", "words"),
    [
        ("test_pattern", FileNotFoundError, r"starts with Fig0441\(a\)"),
        ("camera", ValueError, "no original"),
        ("polen", ValueError, "did you mean 'pollen'"),
    ],
)
def test_an_image_that_is_not_there(location, name, error, words):
    with pytest.raises(error, match=words):
        dk.data.load(name, source="book")


def test_home_and_quotes_in_the_setting(folder, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(folder))
    monkeypatch.setenv(book.VARIABLE, '"~/CH03"')
    assert dk.data.book_names() == ["pluto", "pollen"]


def test_unset(monkeypatch):
    monkeypatch.delenv(book.VARIABLE, raising=False)
    assert dk.data.book_names() == []
    with pytest.raises(FileNotFoundError, match="DIPKIT_BOOK_IMAGES, which is not set"):
        dk.data.load("pet", source="book")


@pytest.mark.parametrize(("file", "words"), [("gone", "does not exist"), ("half.zip", "nor a complete zip")])
def test_a_wrong_setting_warns_in_the_list_and_fails_on_load(tmp_path, monkeypatch, file, words):
    (tmp_path / "half.zip").write_bytes(b"PK\x03\x04")
    monkeypatch.setenv(book.VARIABLE, str(tmp_path / file))
    with pytest.warns(UserWarning, match=words):
        assert dk.data.book_names() == []
    with pytest.raises((OSError, ValueError), match=words):
        dk.data.load("pet", source="book")


def test_damaged_and_oversized_zip_members(tmp_path, monkeypatch):
    path = tmp_path / "set.zip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("CH04\\Fig0462(a).tif", b"not an image")
        archive.writestr("Fig0465(a).tif", b"checksum")
    path.write_bytes(path.read_bytes().replace(b"checksum", b"mismatch"))
    monkeypatch.setenv(book.VARIABLE, str(path))
    with pytest.raises(ValueError, match="Fig0462"):
        dk.data.load("pet", source="book")
    with pytest.raises(ValueError, match="cannot be unpacked"):
        dk.data.load("saturn", source="book")
    monkeypatch.setattr(book, "_MAX_BYTES", 4)
    with pytest.raises(ValueError, match="over the limit"):
        dk.data.load("pet", source="book")


@pytest.mark.skipif(not os.environ.get(book.VARIABLE), reason=f"{book.VARIABLE} is not set")
@pytest.mark.parametrize(
    ("name", "shape", "mean"),
    [
        ("test_pattern", (688, 688), 207.3),
        ("broken_text", (444, 508), 234.9),
        ("thumbprint", (962, 1026), 142.7),
        ("pet", (1162, 746), 19.4),
        ("newspaper", (246, 168), 169.7),
        ("saturn", (674, 674), 127.9),
    ],
)
def test_the_real_originals(name, shape, mean):
    f = dk.data.load(name, source="book")
    assert f.shape == shape and f.mean() == pytest.approx(mean, abs=0.05)
