# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.batches.staging.entries import *
