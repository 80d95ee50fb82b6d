"""A warning."""

from importers.batches.staging.rows import Staging


def note_already_listed(staging: Staging) -> None:
    pass
