# MOVED
# ruff: noqa
# mypy: ignore-errors
from importers.readers.xml_events import *
