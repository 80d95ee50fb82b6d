# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.files.iiif import service_path
