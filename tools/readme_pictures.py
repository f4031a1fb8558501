"""Draw the README's picture of the five headline results, from the chapters' own experiments.

python tools/readme_pictures.py
"""

from pathlib import Path

import dipkit as dk
from dipkit.display.rasters import raster

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "pictures" / "five_results.png"

# Chapter, experiment, input image, the titles of the upper and the lower picture, and the lower one's settings.
RESULTS = [
    (10, "ilpf_ringing", "test_pattern", "Test pattern", "Ideal lowpass", {"d0": 40, "stretch": False}),
    (
        10,
        "blpf_order",
        "test_pattern",
        "Butterworth, n = 1",
        "Butterworth, n = 20",
        {"order": 20, "d0": 30, "stretch": False},
    ),
    (11, "ghpf_thumbprint", "thumbprint", "Smudged print", "Highpass, threshold", {}),
    (12, "homomorphic_pet", "pet", "PET scan", "Homomorphic", {}),
    (13, "saturn_notch", "saturn", "Saturn's rings", "Notch filter", {"bar": 1}),
]


def main() -> None:
    upper, lower = {}, {}
    for chapter, name, image, before, after, settings in RESULTS:
        experiment = dk.demo(chapter, name)
        lower[after] = _square(experiment.run(**settings)["Result"])
        gentle = experiment.run(**settings | {"order": 1})["Result"] if "order" in settings else None
        upper[before] = _square(gentle or dk.Image(dk.data.load(image)))
    PICTURE.parent.mkdir(exist_ok=True)
    PICTURE.unlink(missing_ok=True)
    dk.show(upper | lower, columns=5).save(PICTURE)


def _square(panel: dk.Image) -> dk.Image:
    """The middle of the picture, in the gray levels that the experiment displays."""
    levels = raster(panel).levels()
    side = min(levels.shape)
    top, left = ((n - side) // 2 for n in levels.shape)
    return dk.Image(levels[top : top + side, left : left + side])


if __name__ == "__main__":
    main()
