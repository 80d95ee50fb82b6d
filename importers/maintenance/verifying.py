# MOVED
# ruff: noqa
# mypy: ignore-errors
import sys
from importlib import import_module
from importers.management.commands.verify import *

sys.modules[__name__] = import_module("importers.management.commands.verify")
