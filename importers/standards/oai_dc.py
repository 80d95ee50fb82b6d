# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.standards.dublin_core import *
