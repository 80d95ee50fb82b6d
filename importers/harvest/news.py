"""Tells whether a staged harvest brings anything that a librarian has not had already."""

from django.db.models import F

from importers.models import PUBLIC_CHANGES, Absence, Batch, Outcome


def has_news(batch: Batch) -> bool:
    if any(batch.counts.get(outcome) for outcome in PUBLIC_CHANGES):
        return True
    entries = batch.entries
    # A list that overlaps the last one brings the same faulty rows and deletions again.
    kept_out = entries.filter(outcome__in=(Outcome.HELD, Outcome.EXCLUDED))
    as_before = kept_out.filter(row__stored_cells=F("previous__row__stored_cells"))
    mended = entries.filter(outcome=Outcome.UNCHANGED, previous__outcome=Outcome.HELD)
    gone = entries.filter(outcome=Outcome.DROPPED, previous__absence=Absence.NONE)
    conflicts = entries.filter(row__layers__has_conflict=True)
    known_conflicts = conflicts.filter(previous__row__layers__has_conflict=True)
    return (
        kept_out.count() > as_before.count()
        or mended.exists()
        or gone.exists()
        or conflicts.count() > known_conflicts.count()
    )
