"""Tests on a column's sampled values, which say what kind of thing the column holds."""

import re
from collections.abc import Callable
from functools import partial

from catalog.content import is_web_url
from catalog.files.media.kinds import Kind, is_media_name, kind_of
from catalog.records.references import references_in
from importers.checks.text import problems_in
from importers.drafting.profile import PICTURE_NAME, Column

# The share of rows that counts as all of them, give or take a few slips.
NEARLY_ALL = 0.95
YES = {"是", "有", "可", "y", "yes", "t", "true", "1", "v", "✓", "○", "〇", "はい"}
NO = {"否", "不可", "n", "no", "f", "false", "0", "x", "×", "いいえ"}
# What databases and scripts write for a value that is missing.
BLANKS = {"null", "none", "nan", "n/a", "na", "#n/a", "-", "--", "—", "－", "なし", "無資料"}
BLANKS |= {"undefined", "not available", "no description", "no description available"}

_NATIONAL_ID = re.compile(r"[A-Z][12][0-9]{8}")
_SEPARATORS = (";", "；", "|", "\\", "\n")
_NUMBER = re.compile(r"[-+]?[0-9]+(?:\.[0-9]+)?")
_FILE = re.compile(r"(?i)https?://.*|(?:[^\s，。：]+ ){0,3}[^\s，。：]+\.\w+").fullmatch
_PAGE_ENDING = re.compile(r"(?i)\.(?:s?html?|aspx?|php|jsp|cfm)\b")
# Such as getImage.php, which answers with the picture itself.
_PICTURE_SCRIPT = re.compile(
    r"(?i)(?:image|img|pic|picture|photo|thumb|thumbnail)(?:handler)?\.(?:aspx?|php|jsp|cfm)\?"
)
_HOUSE_NUMBER = re.compile(r"[路街巷弄段村里鄰].{0,12}[0-9０-９一二三四五六七八九十]\s*號")
_INSTITUTION = re.compile(
    "(?i)(?:[館院處局部府所會團校庫]|中心|大學)$|museum|librar|archive|universit|institut|gallery"
)


def share(column: Column, test: Callable[[str], object]) -> float:
    """The share of the column's sampled values that pass the test, not counting blanks."""
    given = [value for value in column.values if value != "無" and value.lower() not in BLANKS]
    return sum(map(bool, map(test, given))) / max(1, len(given))


def mostly(column: Column, pattern: str) -> bool:
    return share(column, re.compile(pattern, re.DOTALL).fullmatch) > 0.7


def _over(least: float, test: Callable[[str], object]) -> Callable[[Column], bool]:
    """Makes a test that more than this share of a column's values pass."""
    return lambda column: share(column, test) > least


def _mostly(pattern: str) -> Callable[[Column], bool]:
    return partial(mostly, pattern=pattern)


def _is_a_web_page(address: str) -> bool:
    if _PAGE_ENDING.search(address):
        return not _PICTURE_SCRIPT.search(address)
    return bool(re.match(r"(?is)(?!.*(?:image|img|pic|photo|thumb)).*(?:page|detail)", address))


holds_image_names = _over(0.7, PICTURE_NAME.search)
holds_urls = _over(0.7, is_web_url)
# The URLs of web pages, and not of pictures.
holds_web_pages = _over(0.5, _is_a_web_page)
holds_numbers = _over(0.9, _NUMBER.fullmatch)
# Such as 000417 or 故瓷000417.
holds_codes = _over(0.9, re.compile(r"\S{0,30}[0-9]\S{0,10}").fullmatch)
holds_colour_codes = _mostly(r"(?i)#[0-9a-f]{6}|(?:rgb|hsl)a?\(.*\)")
# A database's timestamps, with a time of day.
holds_timestamps = _mostly(
    r"(?:199|20[0-9])[0-9][-/][0-9/-]{3,5}[T ](?!00:00)[0-9]{1,2}:.*|1[0-9]{9,12}"
)
holds_acquisitions = _over(0.3, re.compile("(?=.{0,30}$).*(?:捐贈|購[自買入]|寄贈|價購)").match)
holds_street_addresses = _mostly(r"[0-9 ]*.{2}[縣市].{1,3}[區鄉鎮市].{2,30}號.{0,8}")
has_a_house_number = _over(0, _HOUSE_NUMBER.search)
holds_offices = _over(0.5, re.compile(".{3,}(?:[處局組科課室館]|政府|公所|中心|委員會)").fullmatch)
holds_chinese_names = _over(0.6, re.compile(r"(?=.*[\u3400-\u9fff]{2}).{2,60}").fullmatch)
holds_prose = _mostly(r"(?=.{30}).*(?:。|[a-z]\. [A-Z]|[a-z]\.$).*")
holds_markup = _over(0, re.compile(r"</(?:a|p|i|b|em|span|div|strong)>|<a |<br ?/?>").search)
# JSON-like lists or objects. Only their start is sampled.
holds_structures = _over(0.5, re.compile(r"""\[\s*[\[{"'\]]|\{\s*["'}]|\[[-0-9. ]+,""").match)


def holds_media_names(column: Column) -> bool:
    """Whether the values name media files, alone or among pictures. A sentence does not count."""

    def is_media(value: str) -> bool:
        return any(is_media_name(each) and _FILE(each) for each in references_in(value))

    files = share(column, lambda value: is_media(value) or PICTURE_NAME.search(value))
    return share(column, is_media) > 0 and files > 0.7


def holds_media_of(column: Column, kind: Kind) -> bool:
    return share(column, lambda value: kind in map(kind_of, references_in(value))) > 0.7


def holds_personal_data(column: Column, *, is_identifier: bool) -> bool:
    def is_personal(value: str) -> bool:
        is_an_id = not is_identifier and _NATIONAL_ID.fullmatch(value) is not None
        return is_an_id or "personal-data" in dict(problems_in(value, is_identifier=is_identifier))

    return not holds_urls(column) and share(column, is_personal) > 0.3


def holds_bracketed_lists(column: Column) -> bool:
    """Whether the values are lists such as [繩紋][彌生]. A cataloguer's lone [1930] is not one."""
    is_a_list = any("][" in value for value in column.values)
    return is_a_list and share(column, re.compile(r"(?:\[[^\[\]]+\] ?)+").fullmatch) == 1


def holds_degrees(column: Column, limit: int) -> bool:
    return share(column, lambda text: _NUMBER.fullmatch(text) and abs(float(text)) <= limit) > 0.7


def holds_fractions(column: Column) -> bool:
    """Whether the values have three or more decimals. A 0, for a place not surveyed, is ignored."""
    surveyed = [value for value in column.values if value.strip("0.")]
    return mostly(Column(column.name, values=surveyed), r".*\.[0-9]{3,}")


def holds_flags(column: Column) -> bool:
    return share(column, lambda text: text.lower() in YES | NO) == 1


def holds_years(column: Column) -> bool:
    is_a_count = column.distinct == column.filled
    return not is_a_count and mostly(column, r"(?:1[5-9]|20)[0-9]{2}(?:[-/年][0-9/月日-]*)?")


def holds_bylines(column: Column) -> bool:
    """Whether the values are statements of responsibility, such as 唐 玄奘譯."""
    return column.distinct > 2 and mostly(column, r".{2,30}[譯著撰編繪述][】)）]?")


def holds_classes(column: Column) -> bool:
    """Whether the values are a few short Chinese terms, each used by many rows."""
    return 1 < column.distinct < column.filled / 10 and mostly(column, "[\u3400-\u9fff]{2,8}")


def holds_institutions(column: Column) -> bool:
    return share(column, _INSTITUTION.search) == 1


def separators_in(column: Column, more: tuple[str, ...] = ()) -> list[str]:
    found = [mark for mark in _SEPARATORS if any(mark in value for value in column.values)]
    return found or [mark for mark in more if any(mark in value for value in column.values)]
