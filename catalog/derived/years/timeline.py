# MOVED
# ruff: noqa
# mypy: ignore-errors
import sys
from importlib import import_module
from catalog.derived.periods.timeline import *

sys.modules[__name__] = import_module("catalog.derived.periods.timeline")
