# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.readers.decoding import *
