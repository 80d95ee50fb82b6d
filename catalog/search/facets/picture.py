"""Whether a record has a picture. The index also notes one that was delivered."""

from collections.abc import Mapping
from dataclasses import dataclass

from catalog.content import Content, is_web_url
from catalog.search.facets.choice import FlagFacet

DELIVERED = "delivered"


def picture_values(content: Content) -> list[str]:
    if not content.images:
        return ["0"]
    return ["1"] if is_web_url(content.images[0]) else ["1", DELIVERED]


@dataclass(frozen=True, kw_only=True)
class PictureFacet(FlagFacet):
    """DELIVERED is for the showcase, and is no choice of a visitor's."""

    def ordered(self, counted: Mapping[str, int]) -> list[str]:
        return [value for value in super().ordered(counted) if value != DELIVERED]
