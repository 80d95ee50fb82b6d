"""Drafts the project's `region`, on plain evidence of Taiwan or Japan."""

import re
import unicodedata

from catalog.content import Content
from catalog.derived.places.reading import places_of
from importers.drafting.columns import Column
from importers.drafting.fields import FEWEST_ROWS
from importers.drafting.profile import Profile, Table
from importers.drafting.trial import tried

_SYLLABLE = (
    "(?:chh|tsh|ch|ts|ph|th|kh|ng|[pbmtnlkghsj])?(?:[aeiou]{1,3}(?:nn|n|m|ng|[ptk])?h?|ng|m)"
)
# Romanised Taiwanese, with tones as figures or as marks.
_TAIWANESE = re.compile(
    rf"(?<![a-z0-9]){_SYLLABLE}[23578](?![a-z0-9])|[a-z]\u030d|o\u0358|ⁿ"
).findall
# Tones 7 and 8, and the marks, which Mandarin and Cantonese never have.
_ONLY_TAIWANESE = re.compile("[78\u030d\u0358ⁿ]").search
# South, north, west and east of boxes that hold its main islands, and none of the continent.
_JAPAN = ((30, 37, 129.7, 141), (37, 41.3, 136, 142.2), (41.3, 45.6, 139.3, 145.9))
_OF_THE_VALUES, _WITH_ITS_OWN_TONES, _OF_THE_RECORDS = 0.5, 0.2, 0.8


def region_of(profile: Profile, tables: Table) -> Table:
    """The key for [project], if a field is in Taiwanese or nearly all records share a country."""
    if profile.different_rows < FEWEST_ROWS:
        return {}
    if any(_is_taiwanese(each, profile) for each in profile.columns):
        return {"region": "taiwan"}
    records = tried(profile, tables).records
    for region, is_in in (("taiwan", places_of), ("japan", _is_in_japan)):
        if sum(bool(is_in(each.content)) for each in records) > len(records) * _OF_THE_RECORDS:
            return {"region": region}
    return {}


def _is_in_japan(content: Content) -> bool:
    latitude, longitude = dict(content.extras).get("point", (0, 0))
    return any(s <= latitude <= n and w <= longitude <= e for s, n, w, e in _JAPAN)


def _is_taiwanese(column: Column, profile: Profile) -> bool:
    if column.given * 2 < profile.different_rows or len(column.real_values) < FEWEST_ROWS:
        return False
    texts = (unicodedata.normalize("NFD", each).lower() for each in column.real_values)
    # Codes such as A7 look like syllables, but are not joined to others, or as varied.
    found = [
        _TAIWANESE(each) if re.search("[a-z]{2}.*[- ][a-z]{2}", each) else [] for each in texts
    ]
    toned = [each for each in found if _ONLY_TAIWANESE("".join(each))]
    is_varied = len({each for some in found for each in some if each[-1].isdigit()}) >= FEWEST_ROWS
    has_marks = any(not each[-1].isdigit() for some in toned for each in some)
    return (
        (is_varied or has_marks)
        and sum(map(bool, found)) >= len(found) * _OF_THE_VALUES
        and len(toned) >= len(found) * _WITH_ITS_OWN_TONES
    )
