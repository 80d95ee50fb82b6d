"""All that is known of the terms in one query."""

from collections.abc import Iterable, Sequence

from catalog.derived.periods.names import NamedPeriod, period_called
from catalog.search.vocabulary import shipped
from catalog.search.vocabulary.dictionary import dictionary
from catalog.search.vocabulary.entries import Entry, merged, term_key
from catalog.search.vocabulary.site import site_entries
from catalog.text.folding import fold
from catalog.text.spellings.english import singulars

# In tokens.
LONGEST_TERM = 12
_LOCAL_GOVERNMENTS = tuple(fold("市縣區鄉鎮"))


class Lexicon:
    """Asks the database once, for the site's entries for every run of the query's tokens."""

    def __init__(self, tokens: Sequence[str] = ()) -> None:
        keys = set(_keys_within(tokens))
        found = site_entries(keys, shipped.entries()) if keys else {}
        self._site = {
            key: usable for key, entry in found.items() if (usable := _usable(key, entry))
        }

    def entry(self, key: str) -> Entry | None:
        ours, theirs = shipped.entries().get(key) or _local_government(key), self._site.get(key)
        if ours and theirs:
            # An authority file lists 觀音 and 淡水 among the names of monks.
            is_other_thing = theirs.kind == "name" and ours.kind != "person"
            return ours if is_other_thing else merged(theirs, ours)._replace(kind=ours.kind)
        return ours or theirs

    def period(self, key: str) -> NamedPeriod | None:
        return period_called(key)

    def is_word(self, key: str) -> bool:
        return key in dictionary().words

    def is_name(self, key: str) -> bool:
        if entry := self.entry(key):
            return entry.kind in ("person", "place", "name")
        return dictionary().words.get(key, 0) > 0


def _keys_within(tokens: Sequence[str]) -> Iterable[str]:
    for start in range(len(tokens)):
        for end in range(start + 1, min(start + LONGEST_TERM, len(tokens)) + 1):
            key = "".join(tokens[start:end])
            yield from (key, *singulars(key))


def _local_government(key: str) -> Entry | None:
    """臺南縣 is 臺南, whatever it is called today."""
    name = key[:-1]
    if key.endswith(_LOCAL_GOVERNMENTS) and (entry := shipped.entries().get(name)):
        return Entry("place", (), (name,)) if entry.kind == "place" else None
    return None


def _usable(key: str, entry: Entry) -> Entry | None:
    """Without the names that are everyday words, places or periods: 如意, 南山, 至正."""
    if entry.kind != "name":
        # C++ has the key of C.
        return None if len(key) == 1 and key.isascii() else entry
    if _is_everyday(key):
        return None
    names = tuple(each for each in entry.equivalents if not _is_everyday(term_key(each)))
    return entry._replace(equivalents=names)


def _is_everyday(key: str) -> bool:
    if known := shipped.entries().get(key):
        return known.kind != "person"
    return period_called(key) is not None or dictionary().words.get(key) in (0, 1)


def load() -> None:
    """Takes about a second, which the first broad search would otherwise wait for."""
    dictionary()
    shipped.entries()
    shipped.terms_by_sound()
    period_called("")
