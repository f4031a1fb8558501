"""Time rivals side by side, after checking that they compute the same thing."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass
class Comparison:
    """Median seconds for dipkit and a peer at the same work, and the ratio that dipkit must reach."""

    work: str
    peer: str
    ours: float
    theirs: float
    must: float | None = None

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours


def seconds(call: Callable[[], Any]) -> float:
    """Time one call."""
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def compare(
    work: str,
    peer: str,
    ours: Callable[[], Any],
    theirs: Callable[[], Any],
    must: float | None = None,
    *,
    repeats: int = 5,
    atol: float = 0,
) -> Comparison:
    """Check that both calls agree within ``atol``, which also warms them up, then time them in turns."""
    np.testing.assert_allclose(
        ours(), theirs(), rtol=0, atol=atol, err_msg=f"{work}: dipkit and {peer} differ"
    )
    rounds = [(seconds(ours), seconds(theirs)) for _ in range(repeats)]
    mine, other = (statistics.median(times) for times in zip(*rounds, strict=True))
    return Comparison(work, peer, mine, other, must)
