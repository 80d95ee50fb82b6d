# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.mapping.mapper import *
