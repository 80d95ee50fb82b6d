"""Drafts the [record] table: the key, link, point and theme, and the kind of collection."""

import re
from typing import NamedTuple

from catalog.dublin_core import ELEMENTS
from importers.drafting import audience, sensitive, values
from importers.drafting.files import media_templates, picture_templates, with_shared_fields
from importers.drafting.guesses import UNKNOWN, Guess, Guesses
from importers.drafting.profile import Profile, Table

_MOST_THEMES = 60
_LONGEST_THEME = 8
# An identifier may be the key if this share of rows have it.
_MOST_ROWS = 0.8
_CODE_LENGTH = 8
_LONGEST_PART = 100
# The roles that may be part of a key where places are sensitive, since a key is public.
_PLACELESS = ("identifier", "link", "title", "creator", "date", "type", "")


def record_table(guesses: Guesses, key: list[Guess], profile: Profile, name: str) -> Table:
    """The [record] table. The project's `name` is the theme if no field gives one."""
    nameable = Guesses(each for each in guesses if each.fits_a_template)
    link = choose_link(nameable)
    media = media_templates(guesses, profile, link)
    pictures = with_shared_fields(picture_templates(guesses, profile), media, guesses)
    record = {
        "key": "-".join(each.placeholder for each in key),
        "link": link.placeholder if link else "",
        "image": _one_or_list(pictures),
        "media": _one_or_list(media),
        "point": _point(nameable),
        "theme": f"{kind_of(guesses).theme}:{_theme(nameable, profile, name)}",
        "calendar": "roc" if any(map(_is_in_roc_years, guesses.of("date"))) else "",
        "only_if": _one_or_list(audience.conditions(profile)),
    }
    return {key: value for key, value in record.items() if value}


def choose_link(guesses: Guesses) -> Guess | None:
    """The field that links to each record's own page. A URL that many share is a home page."""
    addresses = [
        each
        for each in guesses.of("link", "relation")
        if values.holds_urls(each.column) and each.column.distinct * 2 >= each.column.filled
    ]
    return min(
        addresses, key=lambda e: (e.role != "link", e.rank, -e.column.distinct), default=None
    )


def _one_or_list(items: list[str] | list[Table]) -> object:
    return items[0] if len(items) == 1 else items


def _point(guesses: Guesses) -> str:
    def axis(role: str, letter: str, limit: int) -> list[Guess]:
        lettered = re.compile(
            rf"(?i)(?:.*[^a-z]|p|)(?:wgs\D?84\D?)?{letter}(?:[座坐]標)?"
        ).fullmatch
        found = guesses.of(role) + [
            each
            for each in guesses.of("point", "", "not-dc", "description", UNKNOWN)
            if lettered(each.name) and values.holds_fractions(each.column)
        ]
        return [each for each in found if values.holds_degrees(each.column, limit)]

    for north in axis("latitude", "y", 90):
        for east in axis("longitude", "(?:x|long)", 180):
            if north.parent == east.parent:
                return f"{north.placeholder},{east.placeholder}"
    pair = r"-?[0-8]?[0-9]\.[0-9]+, ?-?[0-9]{1,3}\.[0-9]+"
    whole = guesses.of("point", "latitude", "longitude")
    return next((each.placeholder for each in whole if values.mostly(each.column, pair)), "")


def _theme(guesses: Guesses, profile: Profile, name: str) -> str:
    is_guarded = bool(sensitive.conditions(guesses))
    for guess in guesses.of("subject"):
        if is_guarded and sensitive.may_tell_the_place(guess, "subject"):
            continue
        column = guess.column
        is_full = column.filled == profile.different_rows and "無" not in column.values
        is_short = all(len(value) <= _LONGEST_THEME for value in column.values)
        is_single = not (column.repeated or values.separators_in(column))
        if is_full and is_short and is_single and column.distinct <= _MOST_THEMES:
            return guess.placeholder
    return name.replace("{", "{{").replace("}", "}}")


def _is_in_roc_years(guess: Guess) -> bool:
    short_year = r"(?:[3-9][0-9]|1[01][0-9])[/.][01]?[0-9][/.][0-3]?[0-9]"
    is_taiwanese = guess.heading.is_chinese and values.mostly(guess.column, short_year)
    return "民國" in guess.name or is_taiwanese


def choose_key(guesses: Guesses, profile: Profile) -> list[Guess]:
    """The fields that tell one record from another.

    A key is public and permanent, so the catalogue's own number is preferred to a row's number.
    """
    rows = profile.different_rows
    usable = Guesses(each for each in guesses if each.column.filled and _may_be_key(each))
    flagged = audience.part_conditions(profile)
    usable = Guesses(each for each in usable if each.role not in flagged)
    if sensitive.conditions(guesses):
        usable = Guesses(each for each in usable if each.role in _PLACELESS)
    identifiers = sorted(usable.of("identifier"), key=lambda e: (e.name.count("/"), e.rank))
    codes = [each for each in usable.of("") if values.holds_codes(each.column) and not each.parent]
    candidates = [*identifiers, *usable.of("link"), *codes]
    leading = guesses[: profile.leading_key]
    if not all(each in usable and each.column.filled == rows for each in leading):
        leading = []
    are_codes = all(len(value) <= _CODE_LENGTH for e in leading for value in e.column.values)
    for key in (
        [each for each in candidates if each.column.distinct >= rows][:1],
        leading if are_codes else [],
        [each for each in candidates if each.column.distinct >= rows * values.NEARLY_ALL][:1],
        [each for each in identifiers if _is_nearly_a_key(each, rows)][:1],
        leading if all(map(_is_short, leading)) else [],
        _title_and_more(usable, rows),
    ):
        if key:
            return key
    nameable = [each for each in guesses if each.fits_a_template]
    return [max(usable or nameable or guesses, key=lambda each: each.column.distinct)]


def _title_and_more(usable: Guesses, rows: int) -> list[Guess]:
    """A key for a list with no numbers: the title, and up to two fields that every row has."""
    titles = sorted(usable.of("title"), key=lambda each: each.rank)[:1]
    if not titles or titles[0].column.distinct == titles[0].column.filled:
        return titles
    more = [
        each
        for each in usable.of("identifier", "creator", "date", "type", "subject", "coverage", "")
        if each.column.filled == rows and each.column.distinct > 1 and _is_short(each)
    ]
    return titles + sorted(more, key=lambda each: -each.column.distinct)[:2]


def _is_nearly_a_key(guess: Guess, rows: int) -> bool:
    """Whether most rows have a unique value. Holding back the rest beats keying by titles."""
    return guess.column.distinct == guess.column.filled >= rows * _MOST_ROWS


def _is_short(guess: Guess) -> bool:
    return all(len(value) <= _LONGEST_PART for value in guess.column.values)


def _may_be_key(guess: Guess) -> bool:
    is_spoilt = any("E+" in value and value[0].isdigit() for value in guess.column.values)
    is_own = guess.role not in ("internal", "other-subject", "duplicate", "part", UNKNOWN)
    return is_own and guess.fits_a_template and not (guess.column.repeated or is_spoilt)


class Kind(NamedTuple):
    """What kind of thing a catalogue lists."""

    # The first level of the theme's path.
    theme: str
    # A term of the DCMI Type Vocabulary.
    type: str


_TEXTS = Kind("文獻", "文字")
_FILMS, _SOUNDS = Kind("影音", "動態影像"), Kind("影音", "聲音")
# Labels of the vocabulary, and the kind that each implies. The first that any field has decides.
_KINDS = (
    (("學名",), Kind("生物", "實體物件")),
    (("導演",), _FILMS),
    (("作曲", "作詞", "受訪者"), _SOUNDS),
    (("檔號",), Kind("檔案", "文字")),
    (("書名", "ISBN", "ISSN", "索書號", "題署", "譯者", "卷數", "頁數"), _TEXTS),
    (("攝影者",), Kind("影像", "靜態圖像")),
    (("材質",), Kind("器物", "實體物件")),
    (("拍攝",), Kind("影像", "靜態圖像")),
    (("地址", "建造"), Kind("建築", "實體物件")),
)
THEME_ROOTS = {kind.theme for _labels, kind in _KINDS}


def kind_of(guesses: Guesses) -> Kind:
    """Guesses what the catalogue lists from the fields that it has."""
    shown = guesses.of(*ELEMENTS)
    if any(values.holds_bylines(each.column) for each in guesses.of("creator") if not each.label):
        return _TEXTS
    is_published = any(each.heading.has("出版") and "date" in each.heading.kinds for each in shown)
    found = (kind for labels, kind in _KINDS if any(each.heading.has(*labels) for each in shown))
    otherwise = _TEXTS if is_published else Kind("器物", "實體物件")
    return next(found, None) or _kind_of_files(guesses) or otherwise


def _kind_of_files(guesses: Guesses) -> Kind | None:
    """Film or sound, if the list has no pictures and nearly every record names a recording."""
    if guesses.of("image"):
        return None
    fullest = max(each.column.filled for each in guesses)
    full = [each.column for each in guesses if each.column.filled >= fullest * values.NEARLY_ALL]
    if any(values.holds_media_of(column, "video") for column in full):
        return _FILMS
    return _SOUNDS if any(values.holds_media_of(column, "audio") for column in full) else None
