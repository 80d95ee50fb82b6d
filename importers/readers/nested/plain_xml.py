# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.readers.xml_records import *
