# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.text.filing import *
