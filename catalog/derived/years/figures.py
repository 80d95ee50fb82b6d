"""Finds dates written as numbers: Western years, centuries, and years of other calendars."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from catalog.derived.patterns import HAN, compiled
from catalog.derived.years.chronology import PRESENT
from catalog.derived.years.normalising import DATE_WORDS, OR, ORDINAL, TO
from catalog.derived.years.spans import LAST_YEAR, TAKEN, Kind, Mention, Span, span_of
from catalog.text.numerals import CHINESE_DIGITS, MONTH_AND_DAY, NUMBER, number

# 前 alone says BCE, unless it ends a word such as 以前.
_BCE = rf"西元前|(?:(?<!{HAN})|(?<=[至到約或商周秦漢])|(?<=春秋|戰國))前|(?<![a-z])bc"
_ERA_BEFORE = rf"(?:(?:(?P<bce>{_BCE})|(?P<ce>西元|(?<![a-z])ad)) ?)?"
_ERA_AFTER = r"(?: ?(?:(?P<bce_after>bc|西元前$)|(?P<ce_after>ad(?! ?[0-9])))(?![a-z]))?"
_MONTHS = "jan|feb|ma[ry]|apr|ju[nl]|aug|sep|o[ck]t|nov|de[cz]"
_YEAR = compiled(
    rf"{_ERA_BEFORE}約?(?P<count>{NUMBER})\??"
    r"(?:(?P<date>(?<=[0-9]{4})(?P<mark>[-/.])[0-9]{1,2}(?P=mark)[0-9]{1,2}(?![0-9]))"
    rf"|(?P<decade>年代|'?s(?![a-z])|er(?: jahre)?\b)|(?P<unit>年))?{_ERA_AFTER}"
)
_JOINT = compiled(rf"[初中末頃]?期? ?(?:{TO}|{OR}|/) ?(?:(?:early|mid|late)[ -])?約?")
_MONTH_OR_DAY = compiled(rf"[月日時]|[-/.][0-9]|\.? ?(?:{_MONTHS})|st|nd|rd|th")
_IN_A_CODE = compiled(r"(?<=[a-z])[0-9]|(?<=[0-9]:)[0-9]")
_CODE_GOES_ON = compiled(r"[a-z]{2}|[a-z][0-9]")
_BY_DECADES = compiled(rf"[1-9]0'?s|[89][0-9] ?{TO}")
_POSITIONAL = compiled(rf"[0-9]{{4}}|[{CHINESE_DIGITS}]{{4}}")

_COMPACT = compiled(
    rf"(?<![0-9a-z])(1[5-9][0-9]{{2}}|20[0-9]{{2}}){MONTH_AND_DAY}(?:[0-9]{{6}})?(?![0-9])"
)
_UNKNOWN = "[xu?_*□-]"
# A dash with a date after it makes a range instead: 206-西元8年.
_NO_RANGE = r"(?<!-(?= ?(?:[0-9約前一二三四五六七八九]|西元|ad|bc)))"
_WITH_UNKNOWN_DIGITS = compiled(
    rf"(?<![0-9a-z{CHINESE_DIGITS}])(?<![0-9][/.])(?<!前)(?<!bc )"
    rf"(?:(?P<decade>1[5-9][0-9]|20[0-2]|一[八九][{CHINESE_DIGITS}])"
    rf"{_UNKNOWN}{_NO_RANGE}|(?P<century>1[0-9]|20|一[八九]){_UNKNOWN}{{2}})"
    r"(?![0-9a-z])(?!.{0,8}bc)"
)
_SIGNED = compiled(
    r"約?-(?P<a>[0-9]{1,4})(?:-[0-9]{2}-[0-9]{2}| ?(?:[-~至到/]|to) ?(?P<b>-?[0-9]{1,4}))?[?~]?"
)


def signed_years(text: str) -> Iterator[Mention]:
    """Finds a negative year or range, -750 or -500/-475, if it is the whole text."""
    if not (found := _SIGNED.fullmatch(text)):
        return
    first = int(found["a"])
    years = span_of(-first, int(found["b"] or -first))
    # A dash also opens a range, as in -1945.
    if not found["b"] and 1500 <= first <= LAST_YEAR:
        if first % 100:
            years = span_of(first) if first > 1800 else None
        elif first >= 1800:
            years = None
    yield Mention(0, len(text), years, Kind.FIGURES)


def packed_and_partial_years(text: str) -> Iterator[Mention]:
    """Finds dates without separators, 19970516, and with digits unknown, 199X."""
    for found in _COMPACT.finditer(text):
        yield Mention(*found.span(), span_of(int(found[1])), Kind.FIGURES)
    for found in _WITH_UNKNOWN_DIGITS.finditer(text):
        length = 10 if found["decade"] else 100
        first = number(found["decade"] or found["century"]) * length
        yield Mention(*found.span(), span_of(first, first + length - 1), Kind.FIGURES)


def western_years(text: str) -> Iterator[Mention]:
    """Finds years, decades and ranges: 1771, 1930s, 500-475 BCE."""
    position = 0
    while first := _YEAR.search(text, position):
        joint = _JOINT.match(text, first.end())
        second = _YEAR.match(text, joint.end()) if joint else None
        if second and _is_range(first, second):
            position = second.end()
            years = _range(first, second)
            is_list = joint and re.search(OR, joint[0]) and not first["decade"]
            ends = map(span_of, years) if years and is_list and not second["decade"] else ()
            yield Mention(first.start(), position, years, Kind.FIGURES, listed=tuple(ends))
        else:
            position = first.end()
            if _is_year(first):
                year = number(first["count"]) * (_era_of(first) or 1)
                yield Mention(*first.span(), span_of(year, _end(year, first)), Kind.FIGURES)


def _era_of(found: re.Match[str]) -> int:
    """The era that stands before or after the number: -1 for BCE, 1 for CE, 0 for none."""
    if found["bce"] or found["bce_after"]:
        return -1
    return 1 if found["ce"] or found["ce_after"] else 0


def _signed(counts: list[int], eras: list[int]) -> list[int]:
    """Makes the BCE ends of a range negative, even where only one end names its era."""
    result: list[int] = []
    for index, (count, era) in enumerate(zip(counts, eras, strict=True)):
        # Years BCE count down: 前770-476 ends before Christ, and 前206-220 after.
        counts_down = result and count < -result[-1]
        is_bce = era < 0 if era else counts_down or -1 in eras[index:]
        result.append(-count if is_bce else count)
    return result


def _is_year(found: re.Match[str]) -> bool:
    """Whether the number is a year by itself, without being one end of a range."""
    text, digits, (start, end) = found.string, found["count"], found.span()
    if found["bce"] == "前" and not found["unit"]:
        return digits.isascii() and len(digits) > 1 and not re.match(HAN, text[end : end + 1])
    if _era_of(found):
        return True
    if _IN_A_CODE.match(text, start) or (
        end == found.end("count") and _CODE_GOES_ON.match(text, end)
    ):
        return bool(found["unit"]) and len(digits) == 4
    count = number(digits)
    if _POSITIONAL.fullmatch(digits) and (count >= 1000 or found["date"]):
        return 200 <= count <= LAST_YEAR
    # No year of the Republic is as high as 200.
    if not (200 <= count < 999 and digits.isascii() and len(digits) == 3):
        return False
    if found["unit"]:
        return text[end : end + 1] != "前"
    is_a_gloss = text.endswith(f"{TAKEN}(", 0, start) and text.startswith(")", end)
    return is_a_gloss or found[0] == text


def _is_range(first: re.Match[str], second: re.Match[str]) -> bool:
    text, start, end = first.string, number(first["count"]), number(second["count"])
    if first["date"] or second["date"] or not (start and (end or second["decade"])):
        return False
    if not (second["unit"] or _era_of(second)) and _MONTH_OR_DAY.match(text, second.end()):
        return False
    if _era_of(second) < 0 or _era_of(first) < 0:
        return not _IN_A_CODE.match(text, first.start())
    if _is_year(first) and start >= 1000:
        if end < 100 and not _era_of(second):
            # 1895-97 is a range, but 1997-05 is a month.
            return end > 12 or bool(second["decade"] or second["unit"])
        if 100 <= end < start < 1700 and not _era_of(first):
            return True  # 1046-771
        return _is_year(second) and (end >= 1000 or bool(_era_of(second)))
    if _era_of(first) or _era_of(second):
        return start <= end or (end < 100 <= start)
    is_in_code = text[first.start() - 1 : first.start()] in tuple("/.-") or _IN_A_CODE.match(
        text, first.start()
    )
    is_dashed = re.search(TO, text[first.end() : second.start()])
    return bool(200 <= start < 1000 and end >= 100 and is_dashed and not is_in_code)


def _range(first: re.Match[str], second: re.Match[str]) -> Span | None:
    counts = [number(first["count"]), number(second["count"])]
    start, end = _signed(counts, [_era_of(first), _era_of(second)])
    if 0 <= end < 100 <= start:
        end += start // 100 * 100
        if end < start:
            end = end + 100 if end + 100 - start <= 20 else start
    elif 100 <= end < 1000 and 1360 <= start < end + 1000 <= start + 300:
        end += 1000  # 1662-722
    if 0 < end < start and (end < 1500 or PRESENT < start <= LAST_YEAR):
        # Years that count down are BCE, or no years at all, unless the second is a month and day.
        return span_of(start) if 1800 <= start <= PRESENT else None
    return span_of(start, end, _end(end, second))


def _end(year: int, found: re.Match[str]) -> int:
    """The other end of the decade or century that the year opens, or else the year itself."""
    if not found["decade"] or year % 10:
        return year
    # "1800s" is a century in 1800s-1900s, and a decade in 1790s-1800s. Alone, only the 1900s and
    # later are decades.
    count, text = number(found["count"]), found.string
    is_early = count < 1900 or (count == 1900 and "1800s" in text)
    is_century = year % 100 == 0 and found["decade"].endswith("s") and not _BY_DECADES.search(text)
    return year + (99 if is_century and is_early else 9) * (1 if year > 0 else -1)


_NUMERALS = f"{CHINESE_DIGITS}十廿卄"
_PART = r"(?:[初早中晚末期葉上下半後頭]|前(?=[期半葉]))*"
_ENGLISH_PART = rf"(?:(?:{DATE_WORDS}|[1-4]{ORDINAL} (?:half|quarter))[ -]*)*"
_CENTURY = compiled(
    rf"{_ERA_BEFORE}第?(?P<count>(?<![0-9])[0-9]{{1,2}}(?![0-9])|(?<![{_NUMERALS}])[{_NUMERALS}]{{1,3}}+)"
    rf"(?:(?P<unit>世紀|(?P<millennium>千年?紀))|(?P<ordinal>{ORDINAL}))?{_PART}{_ERA_AFTER}"
)
_BETWEEN_CENTURIES = compiled(rf"(?: ?(?:{TO}|{OR}|[/,・]) ?{_ENGLISH_PART}){{0,2}}約?")


def centuries(text: str) -> Iterator[Mention]:
    """Finds centuries and millennia. A part of one, such as 初 or "late", gives the whole."""
    for run in _century_runs(text):
        # In "19th century-early 20th" the last is a century too, but no bare number is.
        while run and not (run[-1]["unit"] or run[-1]["ordinal"]):
            run.pop()
        if any(each["unit"] for each in run):
            yield Mention(run[0].start(), run[-1].end(), _century_years(run), Kind.CENTURY)


def _century_runs(text: str) -> list[list[re.Match[str]]]:
    """Groups the numbers that are listed together, as in 十七、十八至十九世紀."""
    runs: list[list[re.Match[str]]] = [[]]
    for found in _CENTURY.finditer(text):
        if not 0 < number(found["count"]) <= (50 if found["unit"] or _era_of(found) else 30):
            runs.append([])
        elif runs[-1] and _BETWEEN_CENTURIES.fullmatch(text, runs[-1][-1].end(), found.start()):
            runs[-1].append(found)
        else:
            runs.append([found])
    return runs


def _century_years(run: list[re.Match[str]]) -> Span | None:
    counts = _signed([number(each["count"]) for each in run], [_era_of(each) for each in run])
    unit = next(each for each in reversed(run) if each["unit"])
    years: list[int] = []
    for each, count in reversed(list(zip(run, counts, strict=True))):
        unit = each if each["unit"] else unit
        length = 1000 if unit["millennium"] else 100
        far = count * length
        years += [far, far + length - 1 if count < 0 else far - length + 1]
    return (min(years), max(years)) if min(years) >= -10_000 and max(years) <= 2100 else None


_RADIOCARBON_PRESENT = 1950
# A smaller age is counted from the day of writing, which is unknown.
_MIN_AGE = 500
# Every other calendar differs from the Western one by at least this many years.
_MIN_OFFSET = 50
_COUNT = (
    rf"(?<![0-9{CHINESE_DIGITS}十百千])(?:[0-9]++(?:\.[0-9]+)?|[{CHINESE_DIGITS}十百千兩]++)萬?千?"
)
_COUNTS = rf"(?P<a>{_COUNT})(?:年? ?(?:{TO}|/) ?約?(?P<b>{_COUNT}))?"
_AGES = rf"{_COUNTS}(?: ?(?:±|\+/?-) ?[0-9]+)?[多餘]?"
_AD = r" ?ad(?! ?[0-9a-z])"
_HIJRI = r"(?<![a-z])(?:a\.? ?h\.?|hijri|[回伊]曆|伊斯蘭曆)(?![a-z])"
_BUDDHIST = r"(?<![a-z])(?:b\.e\.?|be(?= ?2[3-6])|佛[曆紀])"
_UNCONVERTED = (
    r"(?<![a-z])(?:samvat|saka|shaka|v\.s\.|vs|a\.m\.|h\.? ?sh\.?|sh|a\.p\.|黃帝紀[元年]|[藏道]曆)"
    r"(?![a-z])"
)


def _before_present(ages: list[int]) -> Span | None:
    if max(ages) < _MIN_AGE:
        return None
    return span_of(*(_RADIOCARBON_PRESENT - age - (age >= _RADIOCARBON_PRESENT) for age in ages))


def _hijri(counts: list[int]) -> Span | None:
    # The year is lunar, so it mostly lies across two of ours.
    return span_of(*(int(621.5774 + 0.970224 * (n + end)) for n in counts for end in (0, 1)))


def _shifted(offsets: list[int], counts: list[int]) -> Span | None:
    years = [count + offset for count in counts for offset in offsets]
    return span_of(*years) if min(years) > 0 else None


# Each form, and what converts its counts to Western years, if they can be converted.
_CALENDARS: list[tuple[str, Callable[[list[int]], Span | None] | None]] = [
    (rf"距今(?:大?約)?{_AGES}年?前?", _before_present),
    (
        rf"{_AGES}年? ?(?:cal\.? ?|years |yrs? )?(?:b\.? ?p\b\.?|before present|ago)",
        _before_present,
    ),
    (rf"(?<![a-z])b\.?p\.? ?{_AGES}", _before_present),
    # 2000年前 is both "2,000 years ago" and "before 2000".
    (rf"{_AGES}(?<=00|.[百千萬多餘])年以?前(?![後期半])", None),
    (rf"{_HIJRI} ?(?![0-9]+{_AD}){_COUNTS}", _hijri),
    (rf"{_COUNTS} ?(?:{_HIJRI}|h\b\.?(?! ?sh))", _hijri),
    # Thailand's count and China's differ by one.
    (rf"{_BUDDHIST} ?{_COUNTS}", partial(_shifted, [-544, -543])),
    (rf"(?:皇紀|(?<!黃帝)紀元(?=2[56]|二[千五六])){_COUNTS}", partial(_shifted, [-660])),
    (rf"檀紀{_COUNTS}", partial(_shifted, [-2333])),
    (rf"(?:主體|juche ?){_COUNTS}", partial(_shifted, [1911])),
    (rf"{_UNCONVERTED} ?{_COUNTS}", None),
    (rf"{_COUNTS} ?{_UNCONVERTED}", None),
    # Libraries give a year of any other calendar so: 1373 [1994].
    (r"(?<![0-9])(?P<a>1[0-4][0-9]{2})(?P<b>-[0-9]*)?(?= ?[\[/] ?(?:1[6-9]|20)[0-9]{2})", None),
]


def other_calendars(text: str) -> Iterator[Mention]:
    """Finds years counted from the present, the Hijra, the Buddha or another epoch."""
    taken: set[int] = set()
    for pattern, convert in _CALENDARS:
        for found in compiled(pattern).finditer(text):
            start, end, counts = *found.span(), _counts(found)
            if convert is not _before_present and _has_western_year(found, counts):
                if start < found.start("a"):
                    end, counts = found.end("a"), counts[:1]
                else:
                    start, counts = found.start("b"), counts[1:]
            if taken.isdisjoint(places := range(start, end)):
                taken.update(places)
                years = convert(counts) if convert and all(0 < n < 10_000 for n in counts) else None
                yield Mention(start, end, years, Kind.FALLBACK)


def _has_western_year(found: re.Match[str], counts: list[int]) -> bool:
    """Whether what looks like a range is one year in two calendars: A.H. 1065/1654."""
    if not all(counts) or abs(counts[0] - counts[-1]) < _MIN_OFFSET:
        return False
    return "/" in found[0] or re.match(_AD, found.string[found.end() :]) is not None


def _counts(found: re.Match[str]) -> list[int]:
    texts = [text for text in (found["a"], found["b"]) if text]
    counts = [number(text) if text.isalnum() else 0 for text in texts]
    if len(texts) == 2 and all(counts):
        if texts[1].isascii() and len(texts[1]) <= 2 < len(texts[0]):  # A.H. 1065-66
            counts[1] = number(texts[0][: -len(texts[1])] + texts[1])
        elif counts[0] < 10 and counts[1] >= 1000:  # 距今三至四千年
            counts[0] *= 1000
    return counts
