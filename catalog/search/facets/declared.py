"""The facets, in the order that pages show them."""

from django.utils.translation import gettext_lazy as _

from catalog.derived.licences.reading import reuse_of
from catalog.search.facets.base import ProjectFacet, by_name
from catalog.search.facets.choice import (
    ChoiceFacet,
    PeriodFacet,
    PictureFacet,
    PlaceFacet,
    picture_values,
)
from catalog.search.facets.keyword import KeywordFacet
from catalog.search.facets.parts import PARTS_FILTERS
from catalog.search.facets.people import PEOPLE_FILTERS, CreatorFacet
from catalog.search.facets.themes import ThemeFacet

REUSE_LABELS = {
    "open": _("Yes, freely"),
    "limited": _("Yes, within limits"),
    "permission": _("Ask first"),
}

FACETS = by_name(
    ProjectFacet(
        "institution",
        _("Institution"),
        value=lambda project: project.institution,
        value_label=lambda project: project.institution,
        description="An institution's name. Several mean any of them.",
    ),
    ProjectFacet(
        "project",
        _("Project"),
        value=lambda project: project.slug,
        value_label=lambda project: project.name,
        description="A project's slug. Several mean any of them.",
    ),
    ThemeFacet(
        "theme",
        _("Theme"),
        paths=lambda content: content.themes,
        shown=12,
        description="A theme's path, with `:` between its levels. One that was moved leads on.",
    ),
    PeriodFacet("period", _("Period")),
    PlaceFacet("place", _("Place")),
    KeywordFacet("type", _("Type")),
    KeywordFacet("subject", _("Keyword")),
    CreatorFacet("creator", _("Creator")),
    KeywordFacet("language", _("Language")),
    PictureFacet(
        "has_image",
        _("Image"),
        values=picture_values,
        choices={"1": _("With an image"), "0": _("Without an image")},
        description="`1` or `0`.",
    ),
    ChoiceFacet(
        "reuse",
        _("May I use it?"),
        values=lambda content: [reuse_of(content)],
        choices=REUSE_LABELS,
        description="`open` is any use, `limited` is some uses, and `permission` is every other "
        "record, with a licence or without. Several mean any of them.",
    ),
)

# These also narrow a search, and have a parameter and a chip, but no list.
FILTERS = by_name(*FACETS.values(), *PEOPLE_FILTERS, *PARTS_FILTERS)
