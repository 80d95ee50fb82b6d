"""The public catalogue. Nothing here holds or leads to a source row."""

from catalog.models import parts, people, same_object, themes
from catalog.models.records import (
    BULK_POINTER,
    Change,
    PackedLines,
    Project,
    ProjectPresentation,
    Record,
    RecordQuerySet,
    Relinked,
    SiteSettings,
    ValueLine,
    Version,
)
from catalog.models.terms import TermGroup, TermKey
