"""A warning."""

from importers.batches.staging.rows import Staging


def note_unknown_themes(staging: Staging) -> None:
    pass
