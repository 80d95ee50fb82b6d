# MOVED
# ruff: noqa
# mypy: ignore-errors
import sys
from importlib import import_module
from catalog.oai.views import *

sys.modules[__name__] = import_module("catalog.oai.views")
