# MOVED
# ruff: noqa
# mypy: ignore-errors
from catalog.pages.site import site_context as site
