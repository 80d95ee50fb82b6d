# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.repairs.kind import *
