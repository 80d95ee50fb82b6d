# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.derived.periods.timeline import *
