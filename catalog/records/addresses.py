# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.records.items import *
