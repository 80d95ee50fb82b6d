"""A librarian says that two records are different objects, or takes that back."""

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from catalog.changes import changing
from catalog.errors import Refused
from catalog.links.same_object.reading import same_as
from catalog.links.updating import link_again
from catalog.models.same_object import Distinction


def distinctions_of(number: int) -> QuerySet[Distinction]:
    """All that has been said of this record, from either side."""
    return Distinction.objects.filter(Q(record=number) | Q(other=number)).order_by("id")


def tell_apart(number: int, other: int, author: str = "") -> None:
    with changing() as change:
        if _between(number, other).exists():
            return
        if other not in same_as([number]).get(number, ()):
            raise Refused(_("These two records are not listed as the same object."))
        Distinction.objects.create(record_id=number, other_id=other, author=author)
        link_again(change, [number, other])


def take_back(number: int, other: int) -> None:
    """Forgets that the two differ, whichever side said so. Their marks then decide again."""
    with changing() as change:
        if _between(number, other).delete()[0]:
            link_again(change, [number, other])


def _between(number: int, other: int) -> QuerySet[Distinction]:
    return Distinction.objects.filter(Q(record=number, other=other) | Q(record=other, other=number))
