# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.corrections.likeness import *
