"""Years that are counted from somewhere else: the present, the Hijra, the Buddha."""

import re
from collections.abc import Callable, Iterator

from catalog.derived.years.mentions import Kind, Mention, Span, span_of
from catalog.derived.years.numerals import CHINESE_DIGITS, number
from catalog.derived.years.patterns import TO, compiled

_PRESENT = 1950
# A nearer past is counted from the day of writing, which is unknown.
_LEAST_AGE = 500
# No calendar is nearer to ours than this many years.
_LEAST_OFFSET = 50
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

Converter = Callable[[list[int]], Span | None]


def _before_present(ages: list[int]) -> Span | None:
    if max(ages) < _LEAST_AGE:
        return None
    return span_of(*(_PRESENT - age - (age >= _PRESENT) for age in ages))


def _hijri(counts: list[int]) -> Span | None:
    # The year is lunar, so it mostly lies across two of ours.
    return span_of(*(int(621.5774 + 0.970224 * (n + end)) for n in counts for end in (0, 1)))


def _offset(*offsets: int) -> Converter:
    def convert(counts: list[int]) -> Span | None:
        years = [count + offset for count in counts for offset in offsets]
        return span_of(*years) if min(years) > 0 else None

    return convert


def _unknown(counts: list[int]) -> None:
    return None


_FORMS: list[tuple[str, Converter]] = [
    (rf"距今(?:大?約)?{_AGES}年?前?", _before_present),
    (
        rf"{_AGES}年? ?(?:cal\.? ?|years |yrs? )?(?:b\.? ?p\b\.?|before present|ago)",
        _before_present,
    ),
    (rf"(?<![a-z])b\.?p\.? ?{_AGES}", _before_present),
    # 2000年前 is both "2,000 years ago" and "before 2000".
    (rf"{_AGES}(?<=00|.[百千萬多餘])年以?前(?![後期半])", _unknown),
    (rf"{_HIJRI} ?(?![0-9]+{_AD}){_COUNTS}", _hijri),
    (rf"{_COUNTS} ?(?:{_HIJRI}|h\b\.?(?! ?sh))", _hijri),
    # Thailand's count and China's differ by one.
    (rf"{_BUDDHIST} ?{_COUNTS}", _offset(-544, -543)),
    (rf"(?:皇紀|(?<!黃帝)紀元(?=2[56]|二[千五六])){_COUNTS}", _offset(-660)),
    (rf"檀紀{_COUNTS}", _offset(-2333)),
    (rf"(?:主體|juche ?){_COUNTS}", _offset(1911)),
    (rf"{_UNCONVERTED} ?{_COUNTS}", _unknown),
    (rf"{_COUNTS} ?{_UNCONVERTED}", _unknown),
    # A library's way with any calendar: 1373 [1994].
    (r"(?<![0-9])(?P<a>1[0-4][0-9]{2})(?P<b>-[0-9]*)?(?= ?[\[/] ?(?:1[6-9]|20)[0-9]{2})", _unknown),
]
_COMPILED = [(compiled(pattern), convert) for pattern, convert in _FORMS]
_MAY_HAVE_ONE = compiled(r"[a-z距前曆紀體\[/]")


def other_calendars(text: str) -> Iterator[Mention]:
    if not _MAY_HAVE_ONE.search(text):
        return
    taken: set[int] = set()
    for pattern, convert in _COMPILED:
        for found in pattern.finditer(text):
            start, end, counts = *found.span(), _counts(found)
            if convert is not _before_present and _has_western_year(found, counts):
                if start < found.start("a"):
                    end, counts = found.end("a"), counts[:1]
                else:
                    start, counts = found.start("b"), counts[1:]
            if taken.isdisjoint(places := range(start, end)):
                taken.update(places)
                years = convert(counts) if all(0 < count < 10_000 for count in counts) else None
                yield Mention(start, end, years, Kind.FALLBACK)


def _has_western_year(found: re.Match[str], counts: list[int]) -> bool:
    """Whether what looks like a range is one year in two calendars: A.H. 1065/1654."""
    if not all(counts) or abs(counts[0] - counts[-1]) < _LEAST_OFFSET:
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
