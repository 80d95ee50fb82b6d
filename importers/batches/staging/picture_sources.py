# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.models import Batch

MERGE_KIND = Batch.Kind.MERGE
