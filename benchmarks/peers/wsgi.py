"""The WSGI application for other servers, with the garbage collector set as `serve` has it."""

import gc

from unioncat.wsgi import application

__all__ = ["application"]

gc.set_threshold(100_000, 10, 10)
