"""Checks on mapped rows and on a file's fields. See docs/batches.md.

Start at `rows.py`. `importers/problems.py` has the wording.
"""

from importers.checks.fields import FieldCheck
from importers.checks.rows import checked
