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
