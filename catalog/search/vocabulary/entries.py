# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.search.vocabulary.shipped import *
