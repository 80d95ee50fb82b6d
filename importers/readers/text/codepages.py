# MOVED
# ruff: noqa
# mypy: ignore-errors
import sys
from importlib import import_module
from importers.readers.text.decoding import *

sys.modules[__name__] = import_module("importers.readers.text.decoding")
