# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.batches.staging.held_rows import *
