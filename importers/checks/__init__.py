"""Checks on mapped rows and on a file's fields. See docs/checks.md."""

from importers.checks.fields import FieldCheck
from importers.checks.rows import checked

__all__ = ["FieldCheck", "checked"]
