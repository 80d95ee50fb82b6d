"""Drafts the [record] table: the key, link, pictures, media, point and theme."""

import re
from collections import Counter
from pathlib import PurePosixPath
from typing import NamedTuple

from catalog.content import is_web_url
from catalog.dublin_core import ELEMENTS
from catalog.files.media.kinds import is_media_name
from catalog.records.references import looks_like_picture, references_in
from importers.drafting import audience, sensitive, values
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
_SMALL = re.compile(r"(?i)thumb|small|icon|縮圖|サムネイル|[_-]s$").search
_VIEW = re.compile(r"(.+)([_-])[^_-]{1,6}").fullmatch
_ROLES_WITHOUT_MEDIA = ("internal", "other-subject", "duplicate", "rights", "relation", UNKNOWN)
_VIDEO_SITE = re.compile(r"(?i)https?://(?:\w+\.)?(?:youtu\.be|youtube\.com|vimeo\.com)/.").match


def record_table(guesses: Guesses, key: list[Guess], profile: Profile, name: str) -> Table:
    """The [record] table. The project's `name` is the theme if no field gives one."""
    nameable = Guesses(each for each in guesses if each.fits_a_template)
    link = choose_link(nameable)
    media = _media_templates(nameable, profile, link)
    pictures = _with_shared_fields(_picture_templates(nameable, profile), media, nameable)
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


def _picture_templates(guesses: Guesses, profile: Profile) -> list[str]:
    """The fields that name pictures, or else the template that finds most of those delivered."""
    named = guesses.of("image")
    delivered = {PurePosixPath(name).name for name in profile.pictures}
    found = [each for each in named if not delivered.isdisjoint(each.column.values)]
    if not found and (counts := _templates_matching(guesses, delivered)):
        return [counts.most_common(1)[0][0]]
    if not named:
        return []
    best = min(
        found or named,
        key=lambda e: (not values.holds_urls(e.column), bool(_SMALL(e.name)), -e.column.distinct),
    )
    series = re.sub("[0-9]+", "", best.name)
    return [each.placeholder for each in named if re.sub("[0-9]+", "", each.name) == series]


def _templates_matching(guesses: Guesses, delivered: set[str]) -> Counter[str]:
    """Counts the delivered files that each template, such as `{編號}_*.jpg`, would find."""
    endings: dict[str, list[str]] = {}
    for name in sorted(delivered):
        path = PurePosixPath(name)
        endings.setdefault(path.stem, []).append(path.suffix)
        if view := _VIEW(path.stem):
            endings.setdefault(view[1], []).append(f"{view[2]}*{path.suffix}")
    return Counter(
        guess.placeholder + ending
        for guess in guesses.of("identifier", "", "not-dc", "title", UNKNOWN)
        for value in guess.column.values
        for ending in endings.get(value, ())
    )


def _media_templates(guesses: Guesses, profile: Profile, link: Guess | None) -> list[str]:
    delivered = set(profile.media)
    own = [each for each in guesses if each.role not in _ROLES_WITHOUT_MEDIA]
    named = [each for each in own if _names_media(each, delivered, is_link=each is link)]
    is_found = any(_names_a_delivered_file(each, delivered) for each in named)
    by_name = [] if is_found else _media_named_after_a_field(guesses, delivered)
    return by_name + [each.placeholder for each in named]


def _with_shared_fields(pictures: list[str], media: list[str], guesses: Guesses) -> list[str]:
    """The picture templates, plus any field of media that also names pictures.

    Only a field that both `image` and `media` name has its files divided between them.
    """
    for guess in guesses:
        if guess.placeholder in set(media).difference(pictures):
            share = values.share(guess.column, _has_a_picture)
            if share:
                pictures = [guess.placeholder] if share > 0.5 else [*pictures, guess.placeholder]
    return pictures


def _names_media(guess: Guess, delivered: set[str], *, is_link: bool) -> bool:
    column = guess.column
    if _names_a_delivered_file(guess, delivered):
        return True
    # A file that many records share is a guide or a licence.
    if column.distinct * 2 < column.filled:
        return False
    if not is_link and values.share(column, _VIDEO_SITE) > 0.7:
        return True
    # A title or a number may be a file's name, with no file to come.
    is_a_name = guess.role in ("title", "identifier") and not values.holds_urls(column)
    return not is_a_name and values.holds_media_names(column)


def _names_a_delivered_file(guess: Guess, delivered: set[str]) -> bool:
    references = (each for value in guess.column.values for each in references_in(value))
    return any(
        is_media_name(each) and not is_web_url(each) and re.split(r"[/\\]", each)[-1] in delivered
        for each in references
    )


def _has_a_picture(value: str) -> bool:
    return any(map(looks_like_picture, references_in(value)))


def _media_named_after_a_field(guesses: Guesses, delivered: set[str]) -> list[str]:
    """A template such as `{編號}.mp4`, or `{編號}.*` if the files are of several kinds."""
    counts = _templates_matching(guesses, delivered)
    stems = Counter(template.rpartition(".")[0] for template in counts.elements())
    for stem, _count in stems.most_common(1):
        suffixes = {
            PurePosixPath(each).suffix.lower() for each in counts if each.startswith(f"{stem}.")
        }
        return [stem + (suffixes.pop() if len(suffixes) == 1 else ".*")]
    return []


def choose_key(guesses: Guesses, profile: Profile) -> list[Guess]:
    """The fields that tell one record from another.

    A key is public and permanent, so the catalogue's own number is preferred to a row's number.
    """
    rows = profile.different_rows
    flagged = audience.part_conditions(profile)
    usable = Guesses(e for e in guesses if _may_be_key(e) and e.role not in flagged)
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
        # Holding back the rows that lack a number beats keying by titles.
        [e for e in identifiers if e.column.distinct == e.column.filled >= rows * _MOST_ROWS][:1],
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


def _is_short(guess: Guess) -> bool:
    return all(len(value) <= _LONGEST_PART for value in guess.column.values)


def _may_be_key(guess: Guess) -> bool:
    is_spoilt = any("E+" in value and value[0].isdigit() for value in guess.column.values)
    is_own = guess.role not in ("internal", "other-subject", "duplicate", "part", UNKNOWN)
    is_single = guess.column.filled > 0 and not guess.column.repeated
    return is_own and is_single and guess.fits_a_template and not is_spoilt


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
