"""The facets, in the order that pages show them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from django.utils.translation import gettext_lazy as _

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


@dataclass(frozen=True, slots=True)
class Facet:
    # Also its parameter in the URL.
    name: str
    label: "StrOrPromise"
    # A "keywords" facet lists the single keywords of the element with its name.
    kind: Literal["keywords", "tree", "project", "flag"] = "keywords"
    # How many values show before "more".
    shown: int = 8
    # Whether a tree shows the children of every value, not only of the chosen one.
    unfolded: bool = False


FACETS = {
    facet.name: facet
    for facet in (
        Facet("institution", _("Institution"), "project"),
        Facet("project", _("Project"), "project"),
        Facet("theme", _("Theme"), "tree", shown=12),
        Facet("type", _("Type")),
        Facet("subject", _("Keyword")),
        Facet("creator", _("Creator")),
        Facet("language", _("Language")),
        Facet("has_image", _("Image"), "flag"),
    )
}

KEYWORD_ELEMENTS = tuple(name for name, facet in FACETS.items() if facet.kind == "keywords")
