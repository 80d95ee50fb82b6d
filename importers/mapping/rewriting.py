# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.mapping.editing import *
