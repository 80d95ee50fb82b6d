# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.drafting.draft import *
