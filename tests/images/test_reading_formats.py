"""PNG, JPEG, BMP, GIF, WebP, PNM and HEIC, from files that other writers made."""

import io
import struct
import zlib

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageOps

import dipkit as dk

ROW, COLUMN = np.indices((23, 37))
GRAY = (7 * ROW + 2 * COLUMN + 10).astype(np.uint8)
RGB = np.dstack([GRAY, 255 - GRAY, (6 * COLUMN).astype(np.uint8)])
ADAM7 = [(0, 0, 8, 8), (0, 4, 8, 8), (4, 0, 8, 4), (0, 2, 4, 4), (2, 0, 4, 2), (0, 1, 2, 2), (1, 0, 2, 1)]


def saved(image, format, **options):
    stream = io.BytesIO()
    (Image.fromarray(image) if isinstance(image, np.ndarray) else image).save(stream, format, **options)
    return stream.getvalue()


def png(samples, depth, color_type, interlaced=False, **chunks):
    """A PNG assembled from the specification."""

    def line(row):
        bits = np.unpackbits(row.astype(">u2").reshape(-1, 1).view(np.uint8), axis=1)[:, 16 - depth :]
        return b"\0" + np.packbits(bits).tobytes()

    passes = [samples[r::dr, c::dc] for r, c, dr, dc in ADAM7] if interlaced else [samples]
    parts = {
        "IHDR": struct.pack(">IIBBBBB", *samples.shape[1::-1], depth, color_type, 0, 0, interlaced),
        **chunks,
        "IDAT": zlib.compress(b"".join(line(row) for part in passes for row in part)),
        "IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(body))
        + kind.encode()
        + body
        + struct.pack(">I", zlib.crc32(kind.encode() + body))
        for kind, body in parts.items()
    )


def exif(orientation):
    tags = Image.Exif()
    tags[0x0112] = orientation
    return tags.tobytes()


def turned(image, orientation):
    return np.asarray(
        ImageOps.exif_transpose(Image.open(io.BytesIO(saved(image, "PNG", exif=exif(orientation)))))
    )


@pytest.mark.parametrize("interlaced", [False, True])
@pytest.mark.parametrize("transparent", [False, True])
@pytest.mark.parametrize("depth", [1, 2, 4, 8, 16])
def test_gray_png(rng, depth, transparent, interlaced):
    samples = rng.integers(0, 2**depth, GRAY.shape)
    white = 65535 if depth == 16 else 255
    expected = samples * (white // (2**depth - 1))
    chunks = {}
    if transparent:
        level = min(2, 2**depth - 2)
        samples[0, 0] = level
        expected[samples == level] = white
        chunks = {"tRNS": struct.pack(">H", level)}
    f = dk.imread(png(samples, depth, 0, interlaced, **chunks), gray=False)
    assert_array_equal(f, expected.astype(np.min_scalar_type(white)), strict=True)


@pytest.mark.parametrize("interlaced", [False, True])
@pytest.mark.parametrize("depth", [8, 16])
@pytest.mark.parametrize(("color_type", "channels"), [(2, 3), (4, 2), (6, 4)])
def test_png_with_color_or_alpha(rng, color_type, channels, depth, interlaced):
    white = 2**depth - 1
    samples = expected = rng.integers(0, white + 1, (23, 37, channels))
    if channels != 3:
        expected = white - (white - samples[..., :-1]) * samples[..., -1:] / white
    f = dk.imread(png(samples, depth, color_type, interlaced), gray=False)
    assert f.dtype == f"uint{depth}"
    assert_allclose(f, expected.squeeze(), atol=0.5, rtol=0)


@pytest.mark.parametrize("depth", [8, 16])
def test_rgb_png_with_a_transparent_color(rng, depth):
    samples = rng.integers(0, 2**depth, (5, 7, 3))
    content = png(samples, depth, 2, tRNS=struct.pack(">3H", *samples[1, 2]), gAMA=struct.pack(">I", 100_000))
    samples[1, 2] = 2**depth - 1
    assert_array_equal(dk.imread(content, gray=False), samples)


@pytest.mark.parametrize("interlaced", [False, True])
@pytest.mark.parametrize("depth", [1, 2, 4, 8])
def test_palette_png(rng, depth, interlaced):
    colors = rng.integers(0, 256, (2**depth, 3), dtype=np.uint8)
    index = rng.integers(0, 2**depth, GRAY.shape)
    assert_array_equal(
        dk.imread(png(index, depth, 3, interlaced, PLTE=colors.tobytes()), False), colors[index]
    )
    content = png(index, depth, 3, interlaced, PLTE=colors.tobytes(), tRNS=bytes([0, 51]))
    seen = np.vstack([[255] * 3, 204 + colors[1] / 5, colors[2:]])
    assert_allclose(dk.imread(content, False), seen[index], atol=0.5)


@pytest.mark.parametrize("format", ["PNG", "TIFF", "BMP", "GIF", "WEBP", "PPM"])
def test_the_same_picture_gives_the_same_array(format):
    options = {"lossless": True} if format == "WEBP" else {}
    for gray in (True, False):
        assert_array_equal(dk.imread(saved(GRAY, format, **options), gray), GRAY, strict=True)
    bilevel = saved(GRAY > 99, format, **options)
    assert_array_equal(dk.imread(bilevel, False), np.uint8(255) * (GRAY > 99), strict=True)
    color = RGB // 64 * 64
    content = saved(color, format, **options)
    assert_array_equal(dk.imread(content, gray=False), color, strict=True)
    assert_allclose(dk.imread(content), color @ [0.299, 0.587, 0.114], atol=0.5001)


@pytest.mark.parametrize("suffix", [".png", ".tif", ".ppm", ".bmp", ".webp"])
def test_files_from_opencv(rng, suffix):
    cv2 = pytest.importorskip("cv2")
    dtype = np.uint8 if suffix in (".bmp", ".webp") else np.uint16
    white = np.iinfo(dtype).max
    rgb = rng.integers(0, white, (23, 37, 3), dtype=dtype)
    assert_array_equal(dk.imread(cv2.imencode(suffix, rgb[..., ::-1])[1].tobytes(), False), rgb, strict=True)
    if suffix != ".ppm":
        alpha = np.where(ROW > 9, white, 0).astype(dtype)
        content = cv2.imencode(suffix, np.dstack([rgb[..., ::-1], alpha]))[1].tobytes()
        assert_array_equal(dk.imread(content, False), np.where(alpha[..., None], rgb, white))


@pytest.mark.parametrize("progressive", [False, True])
@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
def test_jpeg(mode, progressive):
    image = GRAY if mode == "L" else RGB
    content = saved(
        Image.fromarray(image).convert(mode), "JPEG", quality=98, subsampling=0, progressive=progressive
    )
    assert_allclose(dk.imread(content, gray=False).astype(int), image, atol=5)


def test_black_ink_in_a_cmyk_jpeg():
    content = saved(Image.new("CMYK", (9, 8), (0, 255, 51, 102)), "JPEG", quality=100)
    assert_allclose(dk.imread(content, gray=False)[0, 0].astype(int), [153, 0, 122], atol=2)


def test_a_phone_jpeg_with_a_second_picture_inside():
    content = saved(GRAY, "MPO", save_all=True, append_images=[Image.new("L", (8, 8))], quality=98)
    assert_allclose(dk.imread(content).astype(int), GRAY, atol=3)


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP", "TIFF", "AVIF", "HEIF"])
def test_orientation(format, orientation):
    if format == "HEIF":
        file = pytest.importorskip("pillow_heif").from_pillow(Image.fromarray(GRAY))
        stream = io.BytesIO()
        file.save(stream, quality=-1, exif=exif(orientation))
        content = stream.getvalue()
    elif format == "AVIF" and ".avif" not in Image.registered_extensions():
        pytest.skip("this Pillow has no AVIF")
    else:
        quality = {} if format == "TIFF" else {"quality": 100}
        content = saved(GRAY, format, exif=exif(orientation), lossless=True, **quality)
    f = dk.imread(content)
    assert_allclose(f.astype(int), turned(GRAY, orientation), atol=3)
    assert f.flags.c_contiguous and f.flags.writeable


def test_orientation_of_a_16_bit_color_png():
    content = png(RGB.astype(int) * 257, 16, 2, eXIf=exif(6)[6:])
    assert_array_equal(dk.imread(content, False), np.rot90(RGB, -1).astype(int) * 257)


@pytest.mark.parametrize("tags", [exif(0), exif(9), b"Exif\0\0junk", exif(6)[:18]])
def test_senseless_exif_is_ignored(tags, recwarn):
    assert dk.imread(saved(GRAY, "JPEG", exif=tags)).shape == GRAY.shape
    assert not recwarn.list


@pytest.mark.parametrize("format", ["GIF", "PNG", "WEBP"])
def test_frames_of_an_animation(format):
    frames = [GRAY, 255 - GRAY, GRAY // 2]
    more = [Image.fromarray(frame) for frame in frames[1:]]
    content = saved(GRAY, format, save_all=True, append_images=more, lossless=True)
    for page, frame in enumerate(frames):
        assert_array_equal(dk.imread(content, False, page=page), frame)
    with pytest.raises(ValueError, match="page is 3, but the file has 3 pages; use 0 to 2"):
        dk.imread(content, page=3)


def test_transparent_gif():
    content = saved(GRAY, "GIF", transparency=10, optimize=False)
    assert_array_equal(dk.imread(content), np.where(GRAY == 10, 255, GRAY))


@pytest.mark.parametrize("maximum", [1, 15, 100, 255, 256, 1023, 4095, 65535])
@pytest.mark.parametrize("magic", ["P2", "P3", "P5", "P6"])
def test_pnm_of_any_maximum(rng, magic, maximum):
    samples = rng.integers(0, maximum + 1, (5, 7, 3) if magic in ("P3", "P6") else (5, 7))
    plain = " ".join(map(str, samples.ravel())).encode()
    body = plain if magic in ("P2", "P3") else samples.astype("u1" if maximum < 256 else ">u2").tobytes()
    f = dk.imread(f"{magic}\n# a comment\n7 5\n{maximum}\n".encode() + body, gray=False)
    white = 255 if maximum < 256 or magic == "P3" else 65535
    assert f.dtype == np.min_scalar_type(white)
    assert_allclose(f, samples / maximum * white, atol=0.5001, rtol=0)


def test_in_pbm_one_is_black():
    assert dk.imread(b"P1\r\n3 1\r\n1 0 1\r\n").tolist() == [[0, 255, 0]]


def heic(*images):
    file = pytest.importorskip("pillow_heif").HeifFile()
    for image in images:
        mode = {2: "L", 3: "RGB", 4: "RGBA"}[image.shape[2] if image.ndim == 3 else 2]
        file.add_frombytes(mode + ";16" * (image.itemsize == 2), image.shape[1::-1], image.tobytes())
    stream = io.BytesIO()
    file.save(stream, quality=-1, chroma=444, primary_index=len(images) - 1)
    return stream.getvalue()


@pytest.mark.parametrize("image", [GRAY, RGB], ids=["gray", "color"])
def test_heic_of_8_and_10_bits(image):
    assert_allclose(dk.imread(heic(image), False).astype(int), image, atol=2)
    f = dk.imread(heic(image * np.uint16(257)), False)
    assert f.dtype == np.uint16
    assert_allclose(f / 257, image, atol=1)


def test_heic_alpha_and_pages():
    content = heic(GRAY, np.dstack([RGB, np.uint8(255) * (ROW > 9)]))
    assert_allclose(dk.imread(content, False).astype(int), np.where(ROW[..., None] > 9, RGB, 255), atol=2)
    assert_allclose(dk.imread(content, page=1).astype(int), GRAY, atol=2)
