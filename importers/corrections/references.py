# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.corrections.naming import *
