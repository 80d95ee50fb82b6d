# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.search.results import *
