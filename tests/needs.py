"""What a test may need that a machine may lack."""

import os
import shutil
from ctypes.util import find_library
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"


def absent(reason):
    """Skips the test, or fails it where everything is meant to be installed."""
    if os.environ.get("UNIONCAT_TESTS_NEED_ALL"):
        pytest.fail(reason)
    pytest.skip(reason)


def require(*names):
    """Stops the test unless each program, or library such as `libmagic`, is installed."""
    for name in names:
        is_library = name.startswith("lib")
        if not (find_library(name.removeprefix("lib")) if is_library else shutil.which(name)):
            absent(f"{name} is not installed")
