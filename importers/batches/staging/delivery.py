# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.batches.attachments.listings import *
