# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.management.base import *
