"""How freely a record may be used, by its licence."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from catalog.search.facets.choice import ChoiceFacet

REUSE_LABELS = {
    "open": _("Yes, freely"),
    "limited": _("Yes, within limits"),
    "permission": _("Ask first"),
}


@dataclass(frozen=True, kw_only=True)
class ReuseFacet(ChoiceFacet):
    description: str = (
        "`open` is any use, `limited` is some uses, and `permission` is every other record, "
        "with a licence or without. Several mean any of them."
    )
