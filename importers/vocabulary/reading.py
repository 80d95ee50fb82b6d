# MOVED
# ruff: noqa
# mypy: ignore-errors
import sys
from importlib import import_module
from importers.vocabulary_files import *

sys.modules[__name__] = import_module("importers.vocabulary_files")
