# MOVED
# ruff: noqa
# mypy: ignore-errors
import sys
from importlib import import_module
from catalog.derived.years.chronology import *

sys.modules[__name__] = import_module("catalog.derived.years.chronology")
