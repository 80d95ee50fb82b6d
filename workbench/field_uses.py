# MOVED
# ruff: noqa
# mypy: ignore-errors
import sys
from importlib import import_module
from workbench.mapping.field_uses import *

sys.modules[__name__] = import_module("workbench.mapping.field_uses")
