"""Things a test may need that a machine may lack."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def absent(reason):
    """Skips the test, or fails it where everything is meant to be installed."""
    if os.environ.get("UNIONCAT_TESTS_NEED_ALL"):
        pytest.fail(reason)
    pytest.skip(reason)
