"""Reading image files: find the format from the first bytes, and hand the file to the library for it."""

from __future__ import annotations

import contextlib
import importlib
import io
import logging
import os
import re
import reprlib
import textwrap
import threading
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ..numerics.validate import Array, as_choice, as_integer
from .decoders import Refusal, Request
from .decoders.pixels import luma

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO

SUFFIXES = (
    *(".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".tif", ".tiff", ".bmp", ".gif", ".webp", ".avif"),
    *(".pbm", ".pgm", ".ppm", ".pnm", ".heic", ".heif", ".hif", ".dcm", ".dicom"),
)
"""The usual extensions of the formats that are read, for file dialogs. ``imread`` itself ignores them."""

# format: (how its files begin, decoder). DICOM is first because its preamble may imitate a TIFF.
_FORMATS = {
    "DICOM": (rb".{128}DICM|[\x02\x08]\x00[\x00-\x16]\x00(?:UL|CS|UI|OB|.\x00\x00\x00)", "dicom"),
    "PNG": (rb"\x89PNG", "pillow"),
    "JPEG": (rb"\xff\xd8\xff", "pillow"),
    "TIFF": (rb"II[*+]\x00(?!....CR\x02)|MM\x00[*+]", "tiff"),
    "BMP": (rb"BM.{12}.\x00\x00\x00", "pillow"),
    "GIF": (rb"GIF8[79]a", "pillow"),
    "WebP": (rb"RIFF....WEBP", "pillow"),
    "PNM": (rb"P[1-6]\s+[#\d]", "pillow"),
    "AVIF": (rb"....ftyp(?:avi[fs]|mif1.{4,16}avif)", "pillow"),
    "HEIC": (rb"....ftyp(?:hei[cxms]|hev[cxms]|mif1|msf1)", "heic"),
}

# What readers take for an image, and what to do about it.
_LOOKALIKES = {
    rb"%PDF": "a PDF; export the page as PNG first",
    rb"PK\x03\x04": "a zip archive; unpack it first",
    rb"8BPS": "a Photoshop document; export it as PNG or TIFF first",
    rb"II\*\x00....CR\x02|....ftypcrx |FUJIFILM|IIRO|IIU\x00": "a camera's raw file; export it as TIFF or JPEG first",
    rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html)": "a web page; save the picture itself from the browser",
    rb"(?i)(?:\xef\xbb\xbf)?\s*<(?:svg|\?xml.*<(?:!doctype )?svg)": "an SVG drawing; export it as PNG first",
}

_HEAD = 256
_DECODING = threading.RLock()


def imread(path: Source, gray: bool = True, *, page: int = 0) -> Array:
    """Read an image as a viewer shows it: upright, black low, and transparency laid on white.

    PNG, JPEG, TIFF, BMP, GIF, WebP, AVIF and PBM/PGM/PPM are read; HEIC and DICOM need the extras
    ``dipkit[heic]`` and ``dipkit[dicom]``. The content decides the format, not the extension.

    Parameters
    ----------
    path
        A file name (``~`` is expanded), a file's bytes, or a file opened in binary mode.
    gray
        Convert color to 0.299 R + 0.587 G + 0.114 B. With ``False``, a color file gives M×N×3 and
        a gray file still gives M×N.
    page
        Which page or frame, counted from 0.

    Returns
    -------
    ndarray
        uint8 for up to 8 bits a sample and uint16 for up to 16; other depths are spread over the whole
        range, so 1-bit white is 255. Float and signed TIFF, and DICOM, keep their own values.

    Examples
    --------
    >>> dk.imread(b"P2 3 1 15   0 5 15")        # a PGM file with 16 levels
    array([[  0,  85, 255]], dtype=uint8)
    """
    return read(path, gray, page)[0]


def read(path: Source, gray: bool, page: int) -> tuple[Array, int]:
    """Return what ``imread`` does, and the number of pages in the file."""
    gray = as_choice(gray, "gray", (True, False))
    page = as_integer(page, "page", low=0)
    with _opened(path) as (stream, name):
        request = Request(name, _format(stream.read(_HEAD), name), page)
        stream.seek(0)
        decoder = _decoder(request)
        try:
            with _quietly():
                pixels = decoder.decode(stream, request)
                if pixels.size == 0:
                    raise Refusal(f"{name} has no pixels: its size is {pixels.shape[0]}×{pixels.shape[1]}")
                pixels = luma(pixels) if gray and pixels.ndim == 3 else pixels
            return np.require(pixels, requirements=["C", "W"]), request.pages
        except Refusal as refusal:
            raise ValueError(str(refusal)) from None
        except MemoryError:
            raise MemoryError(f"{name} does not fit in the free memory; crop or reduce it first") from None
        except Exception as error:  # Each library has its own ways to fail on a damaged file.
            detail = textwrap.shorten(str(error), 100) or type(error).__name__
            raise ValueError(
                f"{name} is a truncated or damaged {request.format} file ({detail}); copy or export it again"
            ) from None


def looks_like_image(path: Path) -> bool:
    """Whether a file has the extension, or else the first bytes, of a format that is read."""
    if path.suffix.lower() in SUFFIXES:
        return True
    try:
        with path.open("rb") as stream:
            _format(stream.read(_HEAD), "")
    except (OSError, ValueError):
        return False
    return True


def quoted(name: object) -> str:
    """A file name for a message: in quotes, on one line, and with no control characters."""
    return "'" + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(name)) + "'"


@contextlib.contextmanager
def _opened(source: Any) -> Iterator[tuple[BinaryIO, str]]:
    """Yield a stream that starts at 0 and can seek, and what to call it in messages."""
    if isinstance(source, bytes | bytearray | memoryview):
        yield io.BytesIO(source), "the file"
    elif isinstance(source, str | os.PathLike):
        with _open_path(os.fsdecode(source)) as stream:
            yield stream if stream.seekable() else io.BytesIO(stream.read()), quoted(os.fsdecode(source))
    elif isinstance(source, io.TextIOBase):
        raise TypeError('path is a file opened as text; open it with mode "rb"')
    elif hasattr(source, "read"):
        name = getattr(source, "name", None)
        if hasattr(source, "seekable") and source.seekable():
            source.seek(0)
        yield io.BytesIO(source.read()), quoted(name) if isinstance(name, str | Path) else "the file"
    else:
        got = "an array, which needs no reading" if isinstance(source, np.ndarray) else reprlib.repr(source)
        raise TypeError(f"path must be a file name, bytes or a binary file; got {got}")


def _open_path(text: str) -> BinaryIO:
    path, name = Path(os.path.expanduser(text)), quoted(text)
    if re.match(r"(?i)(https?|ftp)://", text):
        raise ValueError(f"{name} is a web address; download the file and give its path")
    if os.path.isdir(path):
        raise IsADirectoryError(f"{name} is a folder; give the path of one image file in it")
    try:
        return path.open("rb")
    except FileNotFoundError:
        where = "" if path.is_absolute() else f" in {quoted(Path.cwd())}"
        raise FileNotFoundError(f"{name} does not exist{where}; check the name and the folder") from None
    except OSError as error:
        raise type(error)(f"{name} cannot be opened: {error.strerror}") from None


def _format(head: bytes, name: str) -> str:
    if not head:
        raise ValueError(f"{name} is empty (0 bytes); copy or download it again")
    for format, (start, _) in _FORMATS.items():
        if re.match(start, head, re.DOTALL):
            return format
    for start, what in _LOOKALIKES.items():
        if re.match(start, head, re.DOTALL):
            raise ValueError(f"{name} is {what}")
    raise ValueError(f"{name} is not an image in a format that dipkit reads; save it as PNG, JPEG or TIFF")


def _decoder(request: Request) -> Any:
    module = _FORMATS[request.format][1]
    try:
        return importlib.import_module(f".decoders.{module}", __package__)
    except ImportError:
        if module not in ("heic", "dicom"):
            raise
        raise ImportError(
            f'{request.name} is a {request.format} file, which needs an extra: pip install "dipkit[{module}]"'
        ) from None


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    """Hold back the libraries' remarks on odd metadata. The lock is there because these settings are global."""

    def drop(record: logging.LogRecord) -> bool:
        return False

    loggers = [logging.getLogger(name) for name in ("tifffile", "imagecodecs", "PIL.TiffImagePlugin")]
    with _DECODING, warnings.catch_warnings(action="ignore"), contextlib.ExitStack() as stack:
        for logger in loggers:
            logger.addFilter(drop)
            stack.callback(logger.removeFilter, drop)
        yield
