"""Django admin: defaults, roles and search terms. Nothing here changes a line except by a batch.

Start at `defaults.py`.
"""

from importers.admin import defaults, people, vocabulary  # noqa: F401

__all__ = ["defaults", "people"]
