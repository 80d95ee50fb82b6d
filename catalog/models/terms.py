"""The search terms that a site takes to mean the same."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class TermGroup(models.Model):
    """Search terms that a site takes to mean the same."""

    # One on each line, as written. The first is the heading.
    terms = models.TextField(_("terms"))
    is_person = models.BooleanField(_("one person's names"), default=False)
    # The name of the file that it was loaded from, or empty if it was typed.
    source = models.TextField(_("source file"), blank=True)
    # The fingerprint of the code that made its keys.
    keyed_by = models.CharField(max_length=16, editable=False)

    class Meta:
        verbose_name = _("group of equivalent terms")
        verbose_name_plural = _("equivalent search terms")

    def __str__(self) -> str:
        return self.terms.partition("\n")[0]


class TermKey(models.Model):
    """Leads from a folded term to a group that has it. Derived from the group's terms."""

    key = models.TextField()
    group = models.ForeignKey(TermGroup, models.CASCADE, related_name="keys")
    is_heading = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["key", "group"], name="one_key_per_group")]

    def __str__(self) -> str:
        return self.key
