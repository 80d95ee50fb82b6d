# MOVED
# ruff: noqa
# mypy: ignore-errors
import sys
from importlib import import_module
from catalog.text.numerals import *

sys.modules[__name__] = import_module("catalog.text.numerals")
