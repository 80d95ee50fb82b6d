# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.files.media.kinds import *
