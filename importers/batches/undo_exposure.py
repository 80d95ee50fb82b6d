# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.batches.blockers import *
