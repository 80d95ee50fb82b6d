# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.search.index.recovery import *
