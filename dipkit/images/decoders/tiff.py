"""TIFF, through tifffile, which keeps every depth."""

import dataclasses
from typing import Any, BinaryIO

import numpy as np
import tifffile
from tifffile import COMPRESSION, EXTRASAMPLE, PHOTOMETRIC

from ...numerics.validate import MAX_PIXELS, Array
from . import Refusal, Request, pillow
from .pixels import from_cmyk, gray_if_neutral, invert, on_white, spread, upright

CHANNELS = {
    PHOTOMETRIC.MINISWHITE: 1,
    PHOTOMETRIC.MINISBLACK: 1,
    PHOTOMETRIC.PALETTE: 1,
    PHOTOMETRIC.RGB: 3,
    PHOTOMETRIC.YCBCR: 3,
    PHOTOMETRIC.CIELAB: 3,
    PHOTOMETRIC.SEPARATED: 4,
}


def decode(stream: BinaryIO, request: Request) -> Array:
    """Decode one page. Thumbnails and masks do not count as pages."""
    # The name stops tifffile from looking at the stream's own, which need not be a path.
    with tifffile.TiffFile(stream, name="image.tif") as file:
        every: list[Any] = [page.aspage() for page in file.pages]
        if every[0].is_dng or (every[0].is_reduced and every[0].subifds):
            raise Refusal(f"{request.name} is a camera's raw file; export it as TIFF or JPEG first")
        pages = [page for page in every if not (page.is_reduced or page.is_mask)] or every
        request.check_page(len(pages))
        page = pages[request.page]
        _check(page, request, file.filehandle.size)
        if _needs_libtiff(page):
            return pillow.decode(stream, dataclasses.replace(request, page=page.index))
        planes = page.asarray(squeeze=False)[:, 0]  # (planes, rows, columns, samples); one end is 1
        samples = np.moveaxis(planes[..., 0], 0, -1) if len(planes) > 1 else planes[0]
        return upright(_picture(samples, page), page.tags.valueof("Orientation"))


def _check(page: Any, request: Request, file_size: int) -> None:
    request.check_size(page.imagelength, page.imagewidth)
    request.check_size(page.tilelength, page.tilewidth)
    if page.imagedepth > 1 or page.size > 5 * MAX_PIXELS:
        raise Refusal(f"{request.name} holds a volume of shape {page.shape}; read it with tifffile.imread")
    if page.photometric not in CHANNELS or page.dtype is None or page.dtype.kind == "c":
        raise Refusal(f"{request.name} holds neither gray levels nor colors; read it with tifffile.imread")
    # Some codecs would fill the missing part with gray and say nothing.
    ends = (start + count for start, count in zip(page.dataoffsets, page.databytecounts, strict=True))
    if page.compression != COMPRESSION.NONE and max(ends) > file_size:
        raise EOFError("the pixels run past the end of the file")


def _needs_libtiff(page: Any) -> bool:
    """Whether this is one of the few kinds that Pillow's libtiff decodes and tifffile does not."""
    if page.photometric == PHOTOMETRIC.YCBCR and page.compression != COMPRESSION.JPEG:
        return bool(page.is_subsampled)
    fax = page.compression in (COMPRESSION.CCITTRLE, COMPRESSION.CCITTFAX3, COMPRESSION.CCITTFAX4)
    return bool(fax or page.compression == COMPRESSION.OJPEG or page.photometric == PHOTOMETRIC.CIELAB)


def _picture(samples: Array, page: Any) -> Array:
    channels = CHANNELS[page.photometric]
    # A fourth sample that RGB leaves unexplained is alpha: OpenCV writes it so.
    extras: Any = page.extrasamples or ((EXTRASAMPLE.UNASSALPHA,) if channels == 3 else ())
    has_alpha = samples.shape[2] > channels and bool(extras) and extras[0] != EXTRASAMPLE.UNSPECIFIED
    samples = samples[..., : channels + has_alpha]

    if page.photometric == PHOTOMETRIC.PALETTE:
        colors = page.colormap.T
        colors = (colors >> 8 if colors.max() > 255 else colors).astype(np.uint8)
        rgb = colors[samples[..., 0].astype(np.uint16)]
        if has_alpha:
            rgb = on_white(np.dstack([rgb, samples[..., 1].astype(np.uint8)]))
        return gray_if_neutral(rgb)

    if samples.dtype.kind in "bu" and isinstance(page.bitspersample, int) and page.bitspersample < 16:
        samples = spread(samples, 2**page.bitspersample - 1)
    if page.photometric == PHOTOMETRIC.MINISWHITE:
        samples[..., 0] = invert(samples[..., 0])
    elif page.photometric == PHOTOMETRIC.SEPARATED:
        samples = from_cmyk(samples)
    elif page.photometric == PHOTOMETRIC.YCBCR and page.compression != COMPRESSION.JPEG:
        samples = _from_ycbcr(samples)
    if has_alpha:
        return on_white(samples, premultiplied=extras[0] == EXTRASAMPLE.ASSOCALPHA)
    return samples[..., 0] if samples.shape[2] == 1 else samples


def _from_ycbcr(samples: Array) -> Array:
    from PIL import Image

    bands = [Image.fromarray(samples[..., k]) for k in range(3)]
    return np.dstack([np.asarray(Image.merge("YCbCr", bands).convert("RGB")), samples[..., 3:]])
