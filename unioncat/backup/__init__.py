"""A whole site as one zip that either database can read. docs/deployment.md has its format.

Start at `layout.py`.
"""

from unioncat.backup.reading import restore
from unioncat.backup.writing import back_up

__all__ = ["back_up", "restore"]
