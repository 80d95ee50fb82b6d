"""Reads places in English, where each stands between commas, in any order."""

import re

from catalog.derived.places import other_names
from catalog.derived.places.gazetteer import gazetteer, letters_of

_PART = re.compile(r"[a-z](?:[a-z'’. ]|-(?=[a-z]))*")
_AND = re.compile(r" (?:and|to) ")
_TAIWAN = re.compile(
    r"\b(?:taiwan(?: province)?|formosa|republic of china(?<!s republic of china)|r\.?o\.?c)\b"
)
# A catalogue is cited by its city and year: Taipei 2007 notes that…
_CITATION = re.compile(r"[a-z]++ [12][0-9]{3}(?= [a-z]|, p|:)")
_SHARED = tuple(other_names.SHARED_IN_ENGLISH.lower().split())


def places_in_english(text: str) -> list[str]:
    """The text is folded. A name must be a whole part, so Keelung Road is no place."""
    known = gazetteer()
    rest, times_named = _TAIWAN.subn(",", _CITATION.sub(",", text))
    parts = [letters_of(part) for part in _PART.findall(_AND.sub(",", rest))]
    regions = {part: known.english_regions[part] for part in parts if part in known.english_regions}
    found, unread = {}, [part for part in parts if part not in regions]
    for name, region in regions.items():
        within = known.within(region)
        townships = [within[part] for part in parts if part != name and part in within]
        # Hualien City is a township, and Taoyuan City a county.
        if name.endswith("city") and region.county.endswith("縣") and name in within:
            townships.append(within[name])
        # Yilan, Heilongjiang.
        is_doubtful = name.startswith(_SHARED) and unread and not times_named
        found[name] = townships or ([] if is_doubtful else [region.county])
    if regions:
        return [place for places in found.values() for place in places]
    if times_named:
        unique = known.within(known.anywhere)
        # Central, with no rank after it, is the middle of the island.
        return [unique[part] for part in parts if part in unique and part != "central"]
    return [known.alone[part] for part in parts] if set(parts) <= known.alone.keys() else []
