# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.pages.files import *
