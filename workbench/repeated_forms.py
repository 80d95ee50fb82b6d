# MOVED
# ruff: noqa
# mypy: ignore-errors
import sys
from importlib import import_module
from workbench.forms import *

sys.modules[__name__] = import_module("workbench.forms")
