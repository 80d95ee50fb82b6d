"""Today's counties and townships, and the other names that a text may give them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files

from catalog.derived.patterns import any_of, compiled
from catalog.derived.places import other_names
from catalog.text.folding import fold

MARK = ":"
_ENGLISH_RANKS = {"county": "縣", "co": "縣", "hsien": "縣", "city": "市"}
_ENGLISH_TOWNSHIP_RANKS = ("", "district", "dist", "township", "town", "city")


@cache
def english_names() -> dict[str, str]:
    """The English name of every place, with the counties first."""
    table = files(__package__).joinpath("divisions.tsv").read_text("utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return {row[0]: row[1] for row in rows}


@cache
def places_in(county: str = "") -> tuple[str, ...]:
    """The townships of a county, or all the counties if none is given."""
    return tuple(place for place in english_names() if parent_of(place) == county)


def parent_of(place: str) -> str:
    return place.rpartition(MARK)[0]


def county_of(place: str) -> str:
    return place.partition(MARK)[0]


def name_of(place: str) -> str:
    return place.rpartition(MARK)[2]


def narrowest(places: Iterable[str]) -> tuple[str, ...]:
    """Drops repeated places, and any county that has one of its townships in the list."""
    found = dict.fromkeys(places)
    wider = set(map(parent_of, found))
    return tuple(place for place in found if place not in wider)


@dataclass(frozen=True, eq=False)
class Region:
    """What the name of a county, an old county or a prefecture refers to."""

    # The county that the name means alone. Empty if it may be one of several.
    county: str
    # Where the townships named after it may lie.
    counties: tuple[str, ...]

    @cached_property
    def townships(self) -> dict[str, str]:
        """The region's townships, keyed by each name that means only one of them."""
        return _townships(self.counties) | _townships((self.county,) if self.county else ())


class Gazetteer:
    """Tables for looking up places by their folded names."""

    def __init__(self) -> None:
        self.regions = {fold(county): Region(county, (county,)) for county in places_in()}
        self.regions |= _regions(other_names.REGIONS)
        self.short_regions = _regions(other_names.SHORT_REGIONS)
        pairs = map(str.split, fold(other_names.ABBREVIATIONS).split(","))
        self.abbreviations = {short: self.regions[name] for short, name in pairs}
        self.anywhere = Region("", places_in())
        self.region_name = compiled(f"{any_of(self.regions)}(?!場)")
        self.alone = self._townships_alone()
        self.english_regions = self._regions_in_english()

    def places_called(self, name: str) -> tuple[str, ...]:
        """The places that a whole name may mean. 新竹 is the city and the county."""
        key = letters_of(name) if name.isascii() else fold(name)
        regions = (self.regions, self.short_regions, self.english_regions)
        if region := next((each[key] for each in regions if key in each), None):
            return (region.county,) if region.county else region.counties
        township = self.anywhere.townships.get(key)
        return (township,) if township else ()

    def _townships_alone(self) -> dict[str, str]:
        """The townships that can be recognised without their county, by name."""
        distinctive, shared = other_names.DISTINCTIVE.split(), other_names.SHARED.split()
        names: dict[str, str] = {}
        for place in filter(parent_of, english_names()):
            name = name_of(place)
            stem = name[:-1]
            if stem in distinctive:
                usable = [each for each in _at_any_rank(place) if not each.endswith("街")]
            elif stem in shared:
                usable = []
            else:
                earlier = [stem + "鎮", stem + "鄉"] if name[-1] in "區市" else []
                usable = [fold(each) for each in (name, *earlier)]
            names |= {each: place for each in usable if self.anywhere.townships.get(each) == place}
        return names | dict(_name_pairs(other_names.KNOWN_AS))

    def _regions_in_english(self) -> dict[str, Region]:
        plain = {name: each for name, each in self.short_regions.items() if name.isascii()}
        return plain | {
            name + word: self.regions.get(fold(region.counties[0][:-1] + rank), region)
            for name, region in plain.items()
            for word, rank in _ENGLISH_RANKS.items()
        }


gazetteer = cache(Gazetteer)


def letters_of(text: str) -> str:
    """Keeps only the letters, so that Ren'ai, Ren-ai and Ren Ai are one name."""
    return re.sub("[^a-z]", "", text.lower())


def _regions(table: str) -> dict[str, Region]:
    regions: dict[str, Region] = {}
    for line in table.strip().splitlines():
        names, county, others = (cell.split() for cell in line.split("|"))
        regions |= dict.fromkeys(map(fold, names), Region("".join(county), (*county, *others)))
    return regions


def _townships(counties: tuple[str, ...]) -> dict[str, str]:
    townships = [place for county in counties for place in places_in(county)]
    others = [*_name_pairs(other_names.RENAMED), *_name_pairs(other_names.KNOWN_AS)]
    # Each kind of name overrides the one before: 三民鄉 was not today's 三民區.
    return {
        **_unique((name, place) for place in townships for name in _at_any_rank(place)),
        **_unique(pair for pair in others if county_of(pair[1]) in counties),
        **_unique(((fold(name_of(place)), place) for place in townships), otherwise=""),
    }


def _name_pairs(table: str) -> Iterator[tuple[str, str]]:
    for place, *names in map(str.split, table.strip().splitlines()):
        yield from ((fold(name), place) for name in names)


def _at_any_rank(place: str) -> Iterator[str]:
    """Yields a township's name with each rank, since 鹽水區 has been 鹽水街 and 鹽水鎮."""
    if len(stem := name_of(place)[:-1]) > 1:
        yield from (fold(stem + rank) for rank in ("", *"區市鎮鄉街庄"))
    english = letters_of(english_names()[place].rpartition(" ")[0])
    yield from (english + rank for rank in _ENGLISH_TOWNSHIP_RANKS)


def _unique(pairs: Iterable[tuple[str, str]], otherwise: str | None = None) -> dict[str, str]:
    """Maps names to places. A name of several places is left out, or maps to `otherwise`."""
    places = defaultdict(set)
    for name, place in pairs:
        places[name].add(place)
    found = {name: min(each) if len(each) == 1 else otherwise for name, each in places.items()}
    return {name: place for name, place in found.items() if place is not None}
