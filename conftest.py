"""Set-up shared by the tests, the docstring examples and the notebooks."""

import numpy as np
import pytest

import dipkit as dk


@pytest.fixture(autouse=True)
def _doctest_names(doctest_namespace):
    doctest_namespace.update(dk=dk, np=np)


@pytest.fixture
def rng():
    return np.random.default_rng(20)


@pytest.fixture
def book_image():
    """Load one of G&W's originals by our name, or skip the test."""

    def load(name):
        if name not in dk.data.book_names():
            pytest.skip(f"set DIPKIT_BOOK_IMAGES to G&W's image set to check their {name}")
        return dk.data.load(name, source="book")

    return load


@pytest.fixture(scope="session", autouse=True)
def _progress_elsewhere(tmp_path_factory):
    """Keep the exercise progress that tests and notebooks record out of the checkout."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DIPKIT_PROGRESS", str(tmp_path_factory.mktemp("progress") / "progress.json"))
        yield
