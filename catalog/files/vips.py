"""Loads libvips on first use: it is heavy, and its threads would not survive a fork."""

import logging
from functools import cache
from typing import Any


@cache
def vips() -> Any:
    # It logs each unknown tag of a scan as a warning.
    logging.getLogger("pyvips").setLevel(logging.ERROR)
    import pyvips

    # Its cache would hold deleted files open. One thread to a request leaves cores for pages.
    pyvips.cache_set_max(0)
    pyvips.concurrency_set(1)
    return pyvips
