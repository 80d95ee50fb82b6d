# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.search.facets.keyword import *
