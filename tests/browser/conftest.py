import os
from contextlib import ExitStack

import pytest

from tests.browser.lab import NoBrowser, jupyterlab


@pytest.fixture(scope="module")
def lab():
    """``dipkit lab`` in Chromium. Without a browser the test is skipped, unless CI is set."""
    with ExitStack() as stack:
        try:
            lab = stack.enter_context(jupyterlab())
        except NoBrowser as reason:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(reason))
        yield lab
        assert lab.script_errors == []
