"""The pictures that the home page and a project's page lead with."""

from dataclasses import dataclass, replace

from catalog.content import is_web_url
from catalog.models import Project
from catalog.pages.cards import Card, card
from catalog.search import SearchState
from catalog.search.showcase import MOST, showcase

_IN_A_ROW = 6
# The lead takes the room of four.
_WITH_A_LEAD = MOST - 3


@dataclass(frozen=True, slots=True)
class Wall:
    cards: list[Card]
    # The search for all records with pictures.
    url: str
    # Whether the first is shown large.
    has_lead: bool = False


def wall_of(project: Project | None = None) -> Wall:
    """Whole rows, or one short one. Only a delivered picture is known to bear enlarging."""
    items = showcase(project)
    state = SearchState(default_match="broad", view="grid").with_filter("has_image", "1")
    url = (state.with_filter("project", project.slug) if project else state).url
    delivered = [item for item in items if not is_web_url(item.content.images[0])]
    if not delivered or len(items) < _WITH_A_LEAD:
        shown = items if len(items) == MOST else items[:_IN_A_ROW]
        return Wall([card(item) for item in shown], url)
    # What an archive photographed from the most sides is likely to be worth a look.
    lead = max(delivered, key=lambda item: len(item.content.images))
    large = replace(card(lead), thumbnail=lead.image_path(lead.content.images[0]))
    others = [card(item) for item in items if item is not lead]
    return Wall([large, *others][:_WITH_A_LEAD], url, has_lead=True)
