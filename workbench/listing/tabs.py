# MOVED
# ruff: noqa
# mypy: ignore-errors
import sys
from importlib import import_module
from workbench.records.tabs import *

sys.modules[__name__] = import_module("workbench.records.tabs")
