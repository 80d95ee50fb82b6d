# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.changes import *
