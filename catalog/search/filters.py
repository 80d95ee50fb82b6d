# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.search.state import *
