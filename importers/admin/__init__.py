"""Django admin: defaults, and people's roles. Nothing here changes a line except by a batch.

Start at `defaults.py`.
"""

from importers.admin import defaults, people

__all__ = ["defaults", "people"]
