"""Real medical images: the DICOM committee's compression test set. Only the pixels are kept."""

import io

import numpy as np
import pydicom
from catalog import REAL, Array, Origin, image
from sources import PYDICOM_DATA

from tools import resize, stretch


def _origin(file: str) -> Origin:
    return Origin(
        f"PyPI pydicom-data 1.0.0, data_store/data/{file}",
        "The package is under the “MIT License, Copyright (c) 2020 Dicom in Python”; "
        "it states no separate terms for the image",
        "NEMA DICOM Working Group 4 test images",
    )


def _pixels(file: str) -> Array:
    return pydicom.dcmread(io.BytesIO(PYDICOM_DATA.read(f"data_store/data/{file}"))).pixel_array.astype(float)


@image(
    REAL,
    _origin("RG1_UNCR.dcm"),
    "A chest radiograph: dark lungs with nodules, and a bright, nearly featureless heart and spine.",
    "Cropped, reduced, inverted so that bone is bright, and displayed with γ = 4.",
)
def chest_xray() -> Array:
    f = resize(_pixels("RG1_UNCR.dcm")[80:1760, 60:1740], (640, 640))
    return 8 + 215 * stretch(-f, 0.5, 100) ** 4


@image(
    REAL,
    _origin("MR2_UNCR.dcm"),
    "A dark MRI slice of a shoulder. A power law with γ = 0.4 shows the muscles.",
    "Cropped, reduced, scaled linearly.",
)
def mri() -> Array:
    f = resize(_pixels("MR2_UNCR.dcm")[112:912, 160:1024], (600, 648))
    return 255 * f / f.max()


@image(
    REAL,
    _origin("JPEG-LL.dcm"),
    "A whole-body nuclear bone scan (not PET): dark and noisy, with a few hot spots.",
    "Cropped, scaled linearly with the hottest 0.05% clipped.",
)
def bone_scan() -> Array:
    f = _pixels("JPEG-LL.dcm")[70:870]
    return 255 * f / np.percentile(f, 99.95)
