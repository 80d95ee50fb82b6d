# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.batches.staging.file_checks import *
