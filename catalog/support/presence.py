# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.support.locks import *
