# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.report.parts import *
