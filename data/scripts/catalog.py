"""The registry of recipes: each is a function that returns pixels, decorated with its manifest entry."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Recipe = Callable[[], Array]

REAL, FAULTY, SIMULATED = "real", "real + simulated fault", "simulated"


@dataclass(frozen=True)
class Origin:
    source: str
    license: str
    credit: str


RECIPES: dict[str, tuple[Recipe, dict[str, str]]] = {}


def ours(script: str) -> Origin:
    return Origin(f"data/scripts/{script}.py", "CC BY 4.0", "The dipkit authors")


def image(kind: str, origin: Origin, description: str, processing: str) -> Callable[[Recipe], Recipe]:
    """Register a recipe under its function's name. It returns gray levels on the scale 0..255."""

    def register(recipe: Recipe) -> Recipe:
        entry = {"kind": kind, "description": description, **vars(origin), "processing": processing}
        RECIPES[recipe.__name__] = recipe, entry
        return recipe

    return register


def to_bytes(f: Array) -> Array:
    return np.rint(np.clip(f, 0, 255)).astype(np.uint8)
