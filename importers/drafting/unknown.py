# MOVED
# ruff: noqa
# mypy: ignore-errors
import sys
from importlib import import_module
from importers.drafting.private_fields import *

sys.modules[__name__] = import_module("importers.drafting.private_fields")
