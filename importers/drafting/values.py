"""Tests on a column's sampled values, which say what kind of thing the column holds."""

import re
from collections.abc import Callable
from functools import partial
from itertools import filterfalse, islice

from catalog.content import is_web_url
from catalog.derived.places.reading import places_named
from catalog.derived.years.reading import years_in
from catalog.dublin_core import TYPE_TERMS
from catalog.files.media.kinds import Kind, is_media_name, kind_of
from catalog.records.references import looks_like_picture, references_in
from importers.checks.personal import personal_data_in
from importers.checks.text import problems_in
from importers.drafting.columns import Column

# The share of rows that counts as all of them, give or take a few slips.
NEARLY_ALL = 0.95
YES = {"是", "有", "可", "y", "yes", "t", "true", "1", "v", "✓", "○", "〇", "はい"}
NO = {"否", "不可", "n", "no", "f", "false", "0", "x", "×", "いいえ"}

_NATIONAL_ID = re.compile(r"[A-Z][12][0-9]{8}")
_NUMBER = re.compile(r"[-+]?[0-9]+(?:\.[0-9]+)?")
_FILE = re.compile(r"(?i)https?://.*|(?:[^\s，。：]+ ){0,3}[^\s，。：]+\.\w+").fullmatch
_PAGE_ENDING = re.compile(r"(?i)\.(?:s?html?|aspx?|php|jsp|cfm)\b")
# A wiki's page about a picture has the picture's own ending.
_WIKI_PAGE = re.compile(r"(?i)https?://.*[/=](?:File|Image|檔案|文件|ファイル)(?::|%3A)").match
# Such as getImage.php, which answers with the picture itself.
_PICTURE_SCRIPT = re.compile(
    r"(?i)(?:image|img|pic|picture|photo|thumb|thumbnail)(?:handler)?\.(?:aspx?|php|jsp|cfm)\?"
)
_MARKUP = re.compile(r"</(?:a|p|i|b|em|span|div|strong)>|<(?:a|p|div)[ >]|<br ?/?>|<!--")
_HOUSE_NUMBER = re.compile(r"[路街巷弄段村里鄰].{0,12}[0-9０-９一二三四五六七八九十]\s*號")
_INSTITUTION = re.compile(
    "(?i)(?:[館院處局部府所會会團校庫]|中心|大[學学]|文庫|センター)$"
    "|museum|librar|archive|universit|institut|gallery|society|college|foundation"
)
# All that a date is written with, once the names of its era are taken out.
_DATE_WORDS = re.compile(
    r"(?i)[\W\d_年月日代間初末期頃約前後世紀元〇一二三四五六七八九十廿卅正吉旬]|\b(?:ca?|s|t|z|circa)\b"
)
_LONGEST_ERA = 6


def share(column: Column, test: Callable[[str], object]) -> float:
    """The share of the column's sampled values that pass the test, not counting placeholders."""
    given = column.real_values
    return sum(map(bool, map(test, given))) / max(1, len(given))


def mostly(column: Column, pattern: str) -> bool:
    return _over(0.7, re.compile(pattern, re.DOTALL).fullmatch)(column)


def _over(least: float, test: Callable[[str], object]) -> Callable[[Column], bool]:
    """Makes a test that more than this share of a column's values pass."""

    def holds(column: Column) -> bool:
        # Most columns fail most tests, so it stops once too many values have.
        given = column.real_values
        too_many = len(given) - int(round(len(given) * least, 6))
        return bool(given) and len([*islice(filterfalse(test, given), too_many)]) < too_many

    return holds


def _mostly(pattern: str) -> Callable[[Column], bool]:
    return partial(mostly, pattern=pattern)


def names_a_picture(value: str) -> bool:
    return any(map(looks_like_picture, references_in(value))) and not _WIKI_PAGE(value)


def names_a_file_or_page(value: str) -> bool:
    return is_web_url(value.split(maxsplit=1)[0]) or names_a_picture(value) or is_media_name(value)


def _is_a_web_page(address: str) -> bool:
    if _WIKI_PAGE(address) or not is_web_url(address) or names_a_picture(address):
        return bool(_WIKI_PAGE(address))
    if _PAGE_ENDING.search(address):
        return not _PICTURE_SCRIPT.search(address)
    return bool(re.match(r"(?is)(?!.*(?:image|img|pic|photo|thumb)).*(?:page|detail)", address))


def _is_only_a_date(value: str) -> bool:
    is_short = len(value) <= 40 and len(_DATE_WORDS.sub("", value)) <= _LONGEST_ERA
    return is_short and bool(re.search(r"\d|年", value)) and years_in(value) is not None


def _is_an_old_date(value: str) -> bool:
    return len(value) <= 40 and (years_in(value) or (2000,))[0] < 2000


holds_image_names = _over(0.7, names_a_picture)
holds_urls = _over(0.7, lambda value: is_web_url(value.split(maxsplit=1)[0]))
# The URLs of web pages, and not of pictures.
holds_web_pages = _over(0.5, _is_a_web_page)
holds_numbers = _over(0.9, _NUMBER.fullmatch)
# Such as 000417 or 故瓷000417.
holds_codes = _over(0.9, re.compile(r"\S{0,40}[0-9]\S{0,10}").fullmatch)
# Codes with hardly a word in them, as no title is: IMG_0012, but not 第1號公報.
holds_bare_codes = _over(0.9, re.compile(r"(?=.*[0-9])(?:[!-~]+|\w{1,3}[-\d.A-Z]{4,})").fullmatch)
holds_colour_codes = _mostly(r"(?i)#[0-9a-f]{6}|(?:rgb|hsl)a?\(.*\)")
holds_only_dates = _over(0.7, _is_only_a_date)
# Dates from before catalogues were kept on computers, so hardly those of an office's own work.
holds_old_dates = _over(0.5, _is_an_old_date)
holds_recent_dates = _over(0.99, re.compile(r"20[0-9]{2}[-/.][0-9]{1,2}[-/.][0-9]").match)
# A database's timestamps, with a time of day.
holds_timestamps = _mostly(
    r"(?:199|20[0-9])[0-9][-/][0-9/-]{3,5}[T ](?!00:00)[0-9]{1,2}:.*|1[0-9]{9,12}"
)
holds_acquisitions = _over(0.3, re.compile("(?=.{0,30}$).*(?:捐贈|購[自買入]|寄贈|價購)").match)
holds_street_addresses = _mostly(r"[0-9 ]*.{2}[縣市].{1,3}[區鄉鎮市].{2,30}號.{0,8}")
has_a_house_number = _over(0, _HOUSE_NUMBER.search)
holds_counties = _over(0.8, lambda v: re.fullmatch(".{2,6}[縣市區鄉鎮]", v) and places_named((v,)))
holds_ways_of_access = _over(0.5, re.compile("(?i)閱覽|閲覧|借閱|線上|online|reading room").search)
holds_offices = _over(0.5, re.compile(".{3,}(?:[處局組科課室館]|政府|公所|中心|委員會)").fullmatch)
holds_institutions = _over(0.8, _INSTITUTION.search)
holds_chinese_names = _over(0.6, re.compile(r"(?=.*[\u3400-\u9fff]{2}).{2,60}").fullmatch)
# Words, though perhaps only one.
holds_words = _over(0.6, re.compile(r"[^\W\d_]{3}|[\u3041-\u9fff]").search)
holds_prose = _mostly(r"(?=.{30}).*(?:。|[a-z]\. [A-Z]|[a-z]\.$).*|.{150,}")
holds_sentences = _over(0.6, re.compile(r"。|[a-z]{3}\. [A-Z]|(?: \S+){8}\.$|.{150}").search)
# Lists of names or codes, such as 中文、日文 or "eng; fre", and no running text.
holds_languages = _mostly(r"(?:[^\s,;、/|]{1,12}(?: \S{1,12})?(?:\s*[,;、/|]\s*|$)){1,6}|http.*")
holds_measurements = _over(
    0.6, re.compile(r"(?i)\d ?(?:[cm]m|in\b|公[分尺釐斤克]|厘米|[x×] ?\d)").search
)
holds_markup = _over(0, _MARKUP.search)
# JSON-like lists or objects. Only their start is sampled.
holds_structures = _over(0.5, re.compile(r"""\[\s*[\[{"'\]]|\{\s*["'}]|\[[-0-9. ]+,""").match)


def holds_media_names(column: Column) -> bool:
    """Whether the values name media files, alone or among pictures. A sentence does not count."""

    def is_media(value: str) -> bool:
        return any(is_media_name(each) and _FILE(each) for each in references_in(value))

    are_files = _over(0.7, lambda value: is_media(value) or names_a_picture(value))
    return are_files(column) and share(column, is_media) > 0


def holds_media_of(column: Column, kind: Kind) -> bool:
    return share(column, lambda value: kind in map(kind_of, references_in(value))) > 0.7


def holds_personal_data(column: Column, *, is_identifier: bool) -> bool:
    def is_personal(value: str) -> bool:
        is_an_id = not is_identifier and _NATIONAL_ID.fullmatch(value) is not None
        return is_an_id or "personal-data" in dict(problems_in(value, is_identifier=is_identifier))

    return not holds_urls(column) and share(column, is_personal) > 0.3


def has_personal_data(column: Column) -> bool:
    return share(column, lambda value: any(personal_data_in(value))) > 0


def holds_bracketed_lists(column: Column) -> bool:
    """Whether the values are lists such as [繩紋][彌生]. A cataloguer's lone [1930] is not one."""
    is_a_list = any("][" in value for value in column.values)
    return is_a_list and share(column, re.compile(r"(?:\[[^\[\]]+\] ?)+").fullmatch) == 1


def holds_dcmi_types(column: Column) -> bool:
    return share(column, lambda v: v.lower().split(";")[0].replace(" ", "") in TYPE_TERMS) >= 0.5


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


def holds_terms(column: Column) -> bool:
    """As `holds_classes`, but in any language, and in a shorter list."""
    is_shared = column.given >= 4 and column.distinct * 2 <= column.given
    return is_shared and mostly(column, r"[^\d。]{2,40}")


def holds_row_numbers(column: Column) -> bool:
    """Whether the values count the rows from the top: 1, 2, 3."""
    given = column.real_values
    return len(given) > 1 and any(
        given == [str(number) for number in range(first, first + len(given))] for first in (0, 1)
    )
