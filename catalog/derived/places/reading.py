"""Reads a record's places from its addresses and place names. A wrong place is worse than none."""

import re
from collections.abc import Mapping

from catalog.content import Content
from catalog.derived.patterns import compiled
from catalog.derived.places import other_names
from catalog.derived.places.boundaries import place_at
from catalog.derived.places.gazetteer import Region, gazetteer, letters_of, narrowest, parent_of
from catalog.support.caching import bounded_cache
from catalog.text.folding import fold

# A longer line is prose, in which a place may be only mentioned.
_LONGEST_LINE = 500
_LONGEST_TOWNSHIP = 5
_LIST_MARKS = fold("、,;。\n至與及")
# A run of Han characters, with the marks before it.
_HAN = rf"(?:(?![{_LIST_MARKS}])[\u3400-\u9fff])"
_PART = re.compile(rf"((?:[^\u3400-\u9fff]|[{_LIST_MARKS}])*+)({_HAN}+|\Z)")
_LIST_MARK = re.compile(f"[{_LIST_MARKS}]")
_TAIWAN = compiled("(?:中華民國)?臺灣(?:省|地區)?|中華民國(?!$)")
_LEAD_IN = compiled("位於|位在|現今|今|原|(?:清[代領治]|日[治據]|戰後)(?:時[期代])?")
_SAYS_WHERE = compiled("(?:(?<![近鄰])[於在自]|中華民國)$")
ABROAD = compiled(
    "中國|大陸|日本(?!時|統治|殖民)|韓國|朝鮮|越南|美國|香港|澳門|新加坡|馬來西亞|東京|京都|大阪|"
    "北京|上海|天津|重慶|福建|福州|廣東|廣西|浙江|江蘇|江西|安徽|湖南|湖北|河南|河北|山東|山西|"
    "陝西|四川|雲南|貴州|甘肅|遼寧|吉林|黑龍江|(?<!臺灣)省"
)
# After a name, these make it the name of something else: 基隆路, 花蓮溪, 東京's 台東區.
_OTHER_THING = compiled(
    "[東西南北中一二三四五六七八九]?(?:路|街|大道|巷)|[河溪山區寺州廳府郡縣線人話腔]|外海"
)
# So do these, in the name of a business that has branches everywhere: 彰化銀行.
_BUSINESS = compiled("(?:商業|區?中小企業)?銀行|商銀|企銀|客運|日報|時報")
_DISTRICT_OF_A_PREFECTURE = compiled(".{2,3}郡")
_PREFECTURES = tuple(fold("州廳郡"))
_RANKS = tuple(fold("區市鎮鄉"))
_MARKET, _VILLAGE = fold("場"), fold("庄")
_ALSO_IN_FUJIAN = fold("連江縣")
_SHARED_DISTRICTS = frozenset(fold(other_names.SHARED_DISTRICTS).split())
_OF_TAIWAN = compiled("臺灣|日[治據]|(?:臺[北中南東]|新竹|高雄|花蓮港)[州廳]")
_OF_TAIPEI = compiled("北[市縣](?!場)")
_WHOLE_ONLY = frozenset(fold(other_names.WHOLE_ONLY).split())
_ENGLISH_PART = re.compile(r"[a-z](?:[a-z'’. ]|-(?=[a-z]))*")
_AND = re.compile(r" (?:and|to) ")
_TAIWAN_IN_ENGLISH = re.compile(
    r"\b(?:taiwan(?: province)?|formosa|republic of china(?<!s republic of china)|r\.?o\.?c)\b"
)
# A catalogue is cited by its city and year: Taipei 2007 notes that…
_CITATION = re.compile(r"[a-z]++ [12][0-9]{3}(?= [a-z]|, p|:)")
_SHARED_IN_ENGLISH = tuple(other_names.SHARED_IN_ENGLISH.lower().split())


def places_of(content: Content) -> tuple[str, ...]:
    """The places that the record's coverage names, or else the place that its point is in."""
    if places := places_named(tuple(content.values_of("coverage"))):
        return places
    point = dict(content.extras).get("point")
    return (place,) if point and (place := place_at(*point)) else ()


@bounded_cache
def places_named(lines: tuple[str, ...]) -> tuple[str, ...]:
    """Reads the lines together, since one may have the county and the next its township."""
    text = fold("\n".join(line[:_LONGEST_LINE] for line in lines))
    places = _AddressReader(text).places()
    if re.search("[a-z]{3}", text):
        places += _places_in_english(text)
    return narrowest(filter(None, places))


class _AddressReader:
    """Reads Chinese text part by part, remembering the last region that it named."""

    def __init__(self, text: str) -> None:
        self._text, self._known = text, gazetteer()
        self._is_abroad = ABROAD.search(text) is not None
        # The region of the part before, and whether that is of the Japanese era.
        self._region: Region | None = None
        self._is_prefecture = False

    def places(self) -> list[str]:
        found: list[str] = []
        is_understood = True
        is_placed = False
        for marks, part in _PART.findall(self._text):
            is_listed = not found or bool(_LIST_MARK.search(marks))
            if not part:
                break
            is_placed = is_placed and "\n" not in marks
            is_district = self._is_prefecture and _DISTRICT_OF_A_PREFECTURE.fullmatch(part)
            if (is_district and part not in self._known.regions) or _LEAD_IN.fullmatch(part):
                continue
            if township := self._township_in_region(part, is_listed):
                # In 臺北 淡水, the first only says where the second is.
                if not is_listed and found[-1] == (self._region and self._region.county):
                    found.pop()
                found.append(township)
            elif (place := self._in_full(part)) is not None:
                is_passing = is_placed and not parent_of(place) and _only_mentions(part)
                found.append("" if is_passing else place)
            elif place := self._abbreviated(part):
                found.append(place)
            elif self._is_a_county(part, is_listed):
                self._region, self._is_prefecture = self._known.short_regions[part], False
                found.append(self._region.county)
            else:
                # After a place that we do not know, as in 惠州 淡水, a name may lie within it.
                may_be_short = is_listed or is_understood
                self._region = None
                found.append(self._in_short(part) if may_be_short else "")
            is_understood = bool(found[-1] or self._region)
            is_placed = is_placed or bool(found[-1])
        return found

    def _is_a_county(self, part: str, is_listed: bool) -> bool:
        """Whether the part is just a county's short name, as in 日本、臺南."""
        if part not in self._known.short_regions:
            return False
        return is_listed or not (part in _WHOLE_ONLY or self._is_abroad)

    def _township_in_region(self, part: str, is_listed: bool) -> str:
        if (
            not self._region
            or part in self._known.short_regions
            or self._known.region_name.match(part)
        ):
            return ""
        if self._region is self._known.anywhere and self._is_abroad:
            return ""
        # In a list, 三峽 or 岡山 need not be in the county before it.
        if is_listed and not part.endswith(_RANKS) and part not in self._known.alone:
            return ""
        return self._township(part)

    def _in_full(self, part: str) -> str | None:
        """Reads a part that has a county's or prefecture's full name anywhere in it. Returns None
        if it has no such name, and "" if the name gives no sure place."""
        named = self._known.region_name.search(part)
        if not named or (named[0] in _SHARED_DISTRICTS and not _OF_TAIWAN.search(self._text)):
            return None
        while True:
            self._region = self._known.regions[named[0]]
            self._is_prefecture = named[0].endswith(_PREFECTURES)
            rest = part[named.end() :]
            following = self._known.region_name.match(part, named.end())
            # 桃園縣桃園市 is a township, but 臺南州嘉義市 and 臺北市臺北市 go on to a county.
            if not following or (following[0] != named[0] and self._township(rest)):
                break
            named = following
        if township := self._township(rest):
            return township
        return "" if named[0] == _ALSO_IN_FUJIAN and self._is_abroad else self._region.county

    def _abbreviated(self, part: str) -> str:
        """Reads a part that opens with an abbreviated county: 北市大安區."""
        if not (region := self._known.abbreviations.get(part[:2])) or self._is_abroad:
            return ""
        township = self._opening(part[2:], region.townships)
        if place := township or (region.county if _OF_TAIPEI.match(part) else ""):
            self._region, self._is_prefecture = region, False
        return place

    def _in_short(self, part: str) -> str:
        """Reads a part that opens with a township alone, or a county with no 縣."""
        self._is_prefecture = False
        if lead_in := _LEAD_IN.match(part):
            part = part[lead_in.end() :]
        if taiwan := _TAIWAN.match(part):
            part = part[taiwan.end() :]
            self._region = self._known.anywhere
        elif self._is_abroad:
            return ""
        townships = self._known.anywhere.townships if taiwan else self._known.alone
        short = next((part[:n] for n in (4, 3, 2) if part[:n] in self._known.short_regions), "")
        if part != short and (township := self._opening(part, townships)):
            return township
        if not short:
            return ""
        rest = part[len(short) :]
        self._region = self._known.short_regions[short]
        if township := self._township(rest):
            return township
        if rest and (short in _WHOLE_ONLY or _OTHER_THING.match(rest) or _BUSINESS.match(rest)):
            self._region = None
            return ""
        return self._region.county

    def _township(self, text: str) -> str:
        assert self._region
        if self._is_prefecture and (district := _DISTRICT_OF_A_PREFECTURE.match(text)):
            text = text[district.end() :]
        return self._opening(text, self._region.townships)

    def _opening(self, text: str, townships: Mapping[str, str]) -> str:
        for length in range(min(len(text), _LONGEST_TOWNSHIP), 1, -1):
            name, rest = text[:length], text[length:]
            if (place := townships.get(name)) and self._is_a_township(name, rest, place):
                return place
        return ""

    def _is_a_township(self, name: str, rest: str, place: str) -> bool:
        if len(name) > 2 and name.endswith("街"):
            # 街 was a rank of township in the Japanese era. Today it is a street.
            return self._is_prefecture
        if self._is_prefecture and len(name) > 2 and name.endswith(_VILLAGE):
            return True
        if name.endswith(_RANKS) and (len(name) > 2 or name.endswith(_RANKS[0])):
            return not rest.startswith(_MARKET)
        # 中正紀念堂 is in 中正區 only by chance, but 鹿港龍山寺 is in 鹿港.
        is_distinctive = self._known.alone.get(name) == place
        return not rest or (is_distinctive and len(rest) > 1 and not _OTHER_THING.match(rest))


def _only_mentions(part: str) -> bool:
    """Whether the county is only mentioned, as in directions: 鐵路臺東縣, 往宜蘭縣."""
    named = gazetteer().region_name.search(part)
    lead = part[: named.start()] if named else ""
    if _SAYS_WHERE.search(lead):
        return False
    return bool(_TAIWAN.sub("", _LEAD_IN.sub("", lead)).strip(fold("和跨以省")))


def _places_in_english(text: str) -> list[str]:
    """Reads folded English, in which places stand between commas in any order. A name must be a
    whole part, so Keelung Road is no place."""
    known = gazetteer()
    rest, times_named = _TAIWAN_IN_ENGLISH.subn(",", _CITATION.sub(",", text))
    parts = [letters_of(part) for part in _ENGLISH_PART.findall(_AND.sub(",", rest))]
    regions = {part: known.english_regions[part] for part in parts if part in known.english_regions}
    found, unread = {}, [part for part in parts if part not in regions]
    for name, region in regions.items():
        within = region.townships
        townships = [within[part] for part in parts if part != name and part in within]
        # Hualien City is a township, and Taoyuan City a county.
        if name.endswith("city") and region.county.endswith("縣") and name in within:
            townships.append(within[name])
        # Unknown words may put the name in another country: Yilan, Heilongjiang.
        is_ambiguous = name.startswith(_SHARED_IN_ENGLISH) and unread and not times_named
        found[name] = townships or ([] if is_ambiguous else [region.county])
    if regions:
        return [place for places in found.values() for place in places]
    if times_named:
        unique = known.anywhere.townships
        # Central, with no rank after it, is the middle of the island.
        return [unique[part] for part in parts if part in unique and part != "central"]
    return [known.alone[part] for part in parts] if set(parts) <= known.alone.keys() else []
