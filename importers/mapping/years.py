# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.mapping.property_row import *
