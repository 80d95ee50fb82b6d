# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.files.iiif.parameters import TILE
