"""What admins have done to the site's tree of themes."""

import uuid

from django.db import models


class ThemeEdit(models.Model):
    """One `catalog.themes.tree.Edit`. They apply in order of id, and undoing one deletes it."""

    old = models.TextField(blank=True)
    new = models.TextField()
    english = models.TextField(blank=True)
    author = models.CharField(max_length=150, blank=True)
    made = models.DateTimeField(auto_now_add=True)
    # Tells this edit from another with the same id in a restored or replaced database.
    token = models.UUIDField(default=uuid.uuid4)


class ReusedTheme(models.Model):
    """A path that one move led away from, and to which a move of its parent has brought records."""

    path = models.TextField()
