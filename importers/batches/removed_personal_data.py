"""Finds the personal data that a published batch took off the public pages."""

from django.db.models import Exists, OuterRef
from django.utils.translation import gettext as _

from importers.models import ACCEPTED_OUTCOMES, Batch, Holding, Outcome, Problem


def removed_personal_data(batch: Batch, named: list[str]) -> list[str]:
    """A phrase for each field that held some which is public nowhere now, unless it is `named`."""
    warnings = Problem.objects.filter(
        batch__in=Batch.objects.filter(project=batch.project_id),
        code="personal-data",
        entry__outcome__in=ACCEPTED_OUTCOMES,
    )
    still_public = warnings.filter(Exists(Holding.objects.filter(entry=OuterRef("entry"))))
    changed = batch.entries.filter(stands=True, outcome__in=(Outcome.CHANGED, Outcome.WITHDRAWN))
    # By version, since a held-back row leaves its record public without warnings.
    removed = warnings.filter(entry__version__in=changed.values("previous__version"))
    removed = removed.exclude(detail__in=still_public.values("detail"))
    # What the mapping itself said, such as the archive's own number, a person wrote to be public.
    rules = (batch.base_revision or batch.revision).mapping.rules
    written = "\n".join(rule.default or rule.template or "" for rule in rules)
    found = removed.values_list("field", "detail").distinct().iterator()
    fields = {field for field, detail in found if detail not in written}.difference(named)
    return [_("personal data in “%(field)s”") % {"field": field} for field in sorted(fields)]
