"""Writes the site's groups of terms, and the keys that lead to them."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from django.db import connection, transaction
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import TermGroup, TermKey
from catalog.search.documents.schema import FORMAT_NUMBER
from catalog.search.vocabulary.shipped import term_key
from catalog.search.vocabulary.site import keyed_terms
from catalog.support import bulk

MAX_TERMS = 200
MAX_TERM_LENGTH = 100
_CHUNK = 5000
_KEYED_BY = str(FORMAT_NUMBER)


def tidy_term(text: str) -> str:
    """A term with its spaces tidied. Empty if it has nothing to search for, such as a lone dash."""
    term = " ".join(text.replace("\0", "").split())
    if len(term) > MAX_TERM_LENGTH:
        message = _("“%(start)s…” is too long for a term. The limit is %(limit)s characters.")
        raise Refused(message % {"start": term[:20], "limit": MAX_TERM_LENGTH})
    return term if term_key(term) else ""


def group_text(terms: Iterable[str]) -> str:
    """Joins tidied terms into the text of `TermGroup.terms`."""
    distinct = list(dict.fromkeys(filter(None, terms)))
    if len(distinct) > MAX_TERMS:
        message = _("The group of “%(term)s” has %(count)s terms. The limit is %(limit)s.")
        raise Refused(message % {"term": distinct[0], "count": len(distinct), "limit": MAX_TERMS})
    return "\n".join(distinct)


@transaction.atomic
def add_groups(texts: Sequence[str], *, is_person: bool, source: str) -> int:
    """Adds the groups that the site lacks, and says how many. Namesakes may have equal groups."""
    _keep_other_writers_out()
    present = Counter(TermGroup.objects.filter(is_person=is_person).values_list("terms", flat=True))
    new = list((Counter(texts if is_person else list(dict.fromkeys(texts))) - present).elements())
    if is_person:
        new = _after_extending(new, texts, source)
    groups = list(zip(bulk.reserve_ids(TermGroup, len(new)), new, strict=True))
    bulk.insert(
        TermGroup,
        ["id", "terms", "is_person", "source", "keyed_by"],
        ((number, text, is_person, source, _KEYED_BY) for number, text in groups),
    )
    _insert_keys((number, text, is_person) for number, text in groups)
    bulk.refresh_statistics(TermGroup, TermKey)
    return len(new)


def _after_extending(new: list[str], texts: Sequence[str], source: str) -> list[str]:
    """Adds new names to people loaded earlier from this file, and returns the other groups."""
    unchanged = set(texts)
    earlier = TermGroup.objects.filter(is_person=True, source=source).order_by("id")
    changed = defaultdict(list)
    for group in earlier if new else ():
        if group.terms not in unchanged:
            changed[str(group)].append(group)
    rest = []
    for text in new:
        names = text.split("\n")
        if namesakes := changed[names[0]]:
            group = max(namesakes, key=lambda each: len(set(names) & set(each.terms.split("\n"))))
            namesakes.remove(group)
            group.terms = group_text([*group.terms.split("\n"), *names])
            save_group(group)
        else:
            rest.append(text)
    return rest


@transaction.atomic
def save_group(group: TermGroup) -> None:
    group.keyed_by = _KEYED_BY
    group.save()
    group.keys.all().delete()
    _insert_keys([(group.pk, group.terms, group.is_person)])


def remove_source(source: str) -> int:
    return TermGroup.objects.filter(source=source).delete()[1].get(TermGroup._meta.label, 0)


def refresh_keys() -> None:
    """Makes the keys again for groups that were keyed under another FORMAT_NUMBER."""
    # A migration may have gone backwards, or only part of the way.
    if TermGroup._meta.db_table not in connection.introspection.table_names():
        return
    stale = TermGroup.objects.exclude(keyed_by=_KEYED_BY)
    if not stale.exists():
        return
    with transaction.atomic():
        _keep_other_writers_out()
        TermKey.objects.filter(group__in=stale).delete()
        _insert_keys(list(stale.values_list("id", "terms", "is_person")))
        stale.update(keyed_by=_KEYED_BY)


def _insert_keys(groups: Iterable[tuple[int, str, bool]]) -> None:
    rows = (
        (key, number, is_heading)
        for number, text, is_person in groups
        for key, (_term, is_heading) in keyed_terms(text, is_person=is_person).items()
    )
    for some in bulk.chunks(rows, _CHUNK):
        bulk.insert(TermKey, ["key", "group_id", "is_heading"], some)


def _keep_other_writers_out() -> None:
    """Locks the table on PostgreSQL. On SQLite the transaction does so already."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"LOCK {TermGroup._meta.db_table} IN SHARE ROW EXCLUSIVE MODE")
