"""What a record has besides its lines. To add a property, write its class and list it below.

The mapping's [record] table and its form, the mapper, storage, previews, the report, the API and
the exports all loop over that list. A page reads one as `item.properties.NAME`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.content import (
    KNOWN_AS,
    LONGEST_NAME,
    MOST_LEVELS,
    ORDER,
    PARENT,
    REGION,
    SEARCHED,
    SPANS,
    WITHIN,
    Content,
    Line,
    is_web_url,
)
from catalog.derived.licences.kinds import CONDITIONS, Licence
from catalog.derived.licences.reading import licence_of
from catalog.derived.periods.reading import periods_of
from catalog.derived.places.reading import places_of
from catalog.derived.points import point_of
from catalog.derived.years.spans import hull
from catalog.records.property_kinds import BUILT_IN, Property, Row, Spans, StoredProperty
from catalog.records.references import may_be_several, references_in
from catalog.text.folding import printable

REGIONS = {
    "taiwan": _("Taiwan"),
    "china": _("China"),
    "japan": _("Japan"),
    "other": _("Elsewhere"),
}
REGION_HEADING = _("Whose periods its dates are in")
SEARCHED_HEADING = _("Text in the search")

# One more than the longest key. PostgreSQL could not index a much longer text.
_LONGEST_REFERENCE = 601
_TEXTS: dict[str, Any] = {"type": "array", "items": {"type": "string"}}


class Link(StoredProperty[str]):
    name = key = "link"
    schema = {"type": ["string", "null"]}
    label = _("Link to the original record")
    heading = _("Link")
    report_word = "連結"
    in_completeness = True
    warnings = {
        "several-links": _("“%(field)s” holds several addresses. The link is the first: %(detail)s")
    }

    def fill(self, texts: list[str], field: str, row: Row) -> str:
        for text in texts:
            several = references_in(text) if may_be_several(text) else ()
            if len(several) > 1 and (first := next(filter(is_web_url, several), "")):
                row.warn("several-links", field, first)
                return first
            if is_web_url(text):
                return text
        row.warn("bad-link" if texts else "no-link", field, texts[0] if texts else "")
        return ""

    def as_json(self, value: str, permalink: str) -> str | None:
        return value or None


class Images(StoredProperty[tuple[str, ...]]):
    name, key = "images", "image"
    schema = _TEXTS
    label = _("Image")
    help_text = _("An address, or the name of an uploaded file, in which * stands for any text")
    takes_list = True
    report_word = "圖檔"
    in_completeness = True

    def fill(self, texts: list[str], field: str, row: Row) -> tuple[str, ...]:
        if not texts and not row.is_given("media"):
            row.warn("no-image", field)
        return tuple(dict.fromkeys([each for text in texts for each in row.images_in(text, field)]))

    def as_json(self, value: tuple[str, ...], permalink: str) -> list[str]:
        return [image if is_web_url(image) else f"{permalink}images/{image}" for image in value]


class Themes(StoredProperty[tuple[str, ...]]):
    name, key = "themes", "theme"
    schema = _TEXTS | {"description": "Its paths in the site's tree, after the site's moves."}
    label = _("Theme")
    help_text = _(
        "Empty the box to choose from the site's tree. A field may add a level, as in "
        "器物:漆器:{技法}"
    )
    report_word = "內容主題"

    def fill(self, texts: list[str], field: str, row: Row) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, map(row.theme_path, texts))))


class Years(StoredProperty[Spans]):
    """The record's spans of years, of which JSON and the tables give the first and last year."""

    name = part = "years"
    key = "when"
    schema = {"type": ["array", "null"], "items": {"type": "integer"}, "minItems": 2, "maxItems": 2}
    columns = ("year_from", "year_to")
    label = _("Years")
    help_text = _("Leave it empty to read them from the dates")
    report_word = "年代"

    def fill(self, texts: list[str], field: str, row: Row) -> Spans:
        is_given = row.has_source(self.key)
        return row.years_in(
            [(text, field) for text in texts] if is_given else row.values_of("date")
        )

    def of(self, content: Content) -> Spans:
        return content.spans

    def as_json(self, value: Spans, permalink: str) -> list[int] | None:
        return list(hull(value)) if value else None

    def as_cells(self, value: Spans, permalink: str) -> Sequence[int | None]:
        return hull(value) if value else (None, None)

    def statements(self, value: Spans) -> list[str]:
        wording = gettext("%(first)d to %(last)d")
        return [wording % {"first": first, "last": last} for first, last in value]


class Point(StoredProperty[tuple[float, float] | None]):
    name = key = "point"
    value_type = tuple[float, float]
    schema = {"type": ["array", "null"], "items": {"type": "number"}, "minItems": 2, "maxItems": 2}
    columns = ()
    label = _("Point on the map")
    help_text = _("Latitude and longitude, as in {緯度},{經度}. On a grid, {X},{Y}")
    report_word = "座標"
    warnings = {"bad-point": _("The point is left out. %(detail)s")}

    def fill(self, texts: list[str], field: str, row: Row) -> tuple[float, float] | None:
        for text in texts:
            try:
                return point_of(text, row.grid)
            except ValueError as cause:
                row.warn("bad-point", field, f"“{text[:100]}”: {cause}")
        return None

    def statements(self, value: tuple[float, float] | None) -> list[str]:
        assert value
        return [f"{value[0]}, {value[1]}"]


class Media(StoredProperty[tuple[str, ...]]):
    """Each is an http(s) URL, or the name of a file kept by catalog.files.media.store."""

    name = key = "media"
    value_type = tuple[str, ...]
    empty = ()
    schema = _TEXTS | {"description": "The addresses of its sound, film, PDFs and transcripts."}
    columns = ()
    label = _("Sound, film or PDF")
    help_text = _(
        "An address, or the name of an uploaded file, in which * stands for any text. "
        "Captions and transcripts too: WebVTT, SRT or plain text"
    )
    takes_list = True
    report_word = "影音與文件"
    warnings = {
        "media-not-found": _(
            "“%(detail)s” is neither an http(s) address nor one of the delivered files, "
            "so the sound, film or document is left out."
        ),
        "bad-media": _("The sound, film or document is left out. %(detail)s"),
        "unplayable-media": _(
            "Browsers cannot play “%(detail)s”, so visitors can only download it. "
            "Send it as MP4 (H.264) or MP3 for it to play in the page."
        ),
        "no-text": _(
            "“%(detail)s” has little or no text, only pictures of its pages, so a search cannot "
            "look inside it. Send a copy with recognised text (OCR), or a transcript."
        ),
        "text-waits": _(
            "“%(detail)s” was delivered earlier, and this batch does not bring out its text. Send "
            "it again, or choose “Make the text of earlier PDFs searchable” (read_documents)."
        ),
        "too-much-text": _(
            "The record's files hold more text than one record may have searched, so that of "
            "“%(detail)s” is not. Divide the files among several records."
        ),
        "text-cut-short": _(
            "The text of only the first pages was read, and is searched and checked: %(detail)s. "
            "The rest is over a limit, or damaged. Divide the PDF, or save it again."
        ),
    }

    def fill(self, texts: list[str], field: str, row: Row) -> tuple[str, ...]:
        return tuple(dict.fromkeys([each for text in texts for each in row.media_in(text, field)]))

    def as_json(self, value: tuple[str, ...], permalink: str) -> list[str]:
        return [each if is_web_url(each) else f"{permalink}media/{each}" for each in value]


class _Tie(StoredProperty[str]):
    """A text that places a record in its collection. `catalog.links.parts` reads it."""

    value_type = str
    empty = ""
    schema = None
    columns = ()
    is_shown = False

    def fill(self, texts: list[str], field: str, row: Row) -> str:
        return row.as_key(texts[0])[:_LONGEST_REFERENCE] if texts else ""


class Parent(_Tie):
    name = key = PARENT
    label = _("Part of")
    help_text = _("The key of the record that this one is a part of")
    report_word = "上層紀錄"

    def fill(self, texts: list[str], field: str, row: Row) -> str:
        parent = super().fill(texts, field, row)
        # A whole may carry its own group's number, as its parts do.
        return "" if parent and parent == row.given_key(KNOWN_AS) else parent


class KnownAs(_Tie):
    name = key = KNOWN_AS
    label = _("What its parts call it")
    help_text = _("Leave it empty if they give its key")
    report_word = "供下層紀錄指稱的編號"


class Order(_Tie):
    name = key = ORDER
    label = _("Order among the parts")
    help_text = _("Leave it empty to keep the order of the rows")
    report_word = "排列順序"


class Within(StoredProperty[tuple[str, ...]]):
    name = key = WITHIN
    value_type = tuple[str, ...]
    empty = ()
    # The API's `within` also has the records above it.
    schema = None
    columns = ()
    label = _("Levels above it")
    help_text = _("Those with no record of their own, from the outermost in, one to a line")
    takes_list = True
    report_word = "所屬層級"

    def fill(self, texts: list[str], field: str, row: Row) -> tuple[str, ...]:
        names = (printable(" ".join(row.as_key(text).split())[:LONGEST_NAME]) for text in texts)
        return tuple(filter(None, names))[:MOST_LEVELS] if texts else ()

    def statements(self, value: tuple[str, ...]) -> list[str]:
        return [" › ".join(value)]


class Periods(Property[tuple[str, ...]]):
    name = "periods"
    schema = _TEXTS | {
        "description": "Dynasties and periods, from its dates or else from the start of its title."
    }
    columns = ()

    def of(self, content: Content) -> tuple[str, ...]:
        return periods_of(content)


class Manifest(Property[bool]):
    """Whether the record has a IIIF manifest. In JSON, its address."""

    name = "manifest"
    schema = {
        "type": ["string", "null"],
        "description": "Its IIIF Presentation 3 manifest, if it has delivered pictures.",
    }
    columns = ()

    def of(self, content: Content) -> bool:
        return not all(map(is_web_url, content.images))

    def as_json(self, value: bool, permalink: str) -> str | None:
        return f"{permalink}manifest.json" if value else None


class Places(Property[tuple[str, ...]]):
    name = "places"
    schema = _TEXTS | {
        "description": "Counties and townships of Taiwan, from its coverage or else its point."
    }
    columns = ()

    def of(self, content: Content) -> tuple[str, ...]:
        return places_of(content)


class RecordLicence(Property[Licence | None]):
    name = "licence"
    schema = {
        "type": ["string", "null"],
        "enum": [*CONDITIONS, None],
        "description": "The licence or RightsStatements.org statement that its rights lines give.",
    }
    columns = ()

    def of(self, content: Content) -> Licence | None:
        return licence_of(content)

    def as_json(self, value: Licence | None, permalink: str) -> str | None:
        return value.code if value else None


# Add at the end: the exports' columns follow this order.
PROPERTIES: dict[str, Property[Any]] = {
    each.name: each
    for each in (
        Link(),
        Images(),
        Themes(),
        Years(),
        Point(),
        Periods(),
        Places(),
        Media(),
        Manifest(),
        RecordLicence(),
        Parent(),
        KnownAs(),
        Within(),
        Order(),
    )
}

STORED = [each for each in PROPERTIES.values() if isinstance(each, StoredProperty)]
_TYPES = {each.name: each.value_type for each in STORED if each.name not in BUILT_IN}
_TYPES |= {SPANS: Spans, REGION: str, SEARCHED: tuple[str, ...]}
# The type of each extra. By name, so that the order of the declarations is no part of a digest.
EXTRAS: dict[str, Any] = dict(sorted(_TYPES.items()))
_NONE: tuple[object, ...] = (None, "", ())

if _taken := PROPERTIES.keys() & {"number", "url", "project", "key", "updated", "lines"}:
    raise TypeError(f"A record's JSON already has {_taken}.")


def content_from(lines: tuple[Line, ...], values: Mapping[str, Any]) -> Content:
    """Builds a record's content from its lines and each stored property's value, by name.

    `values` also has the mapping's region, and the media that are searched.
    """
    spans = values["years"]
    values = {**values, SPANS: spans if len(spans) > 1 else ()}
    extras = tuple([(name, values[name]) for name in EXTRAS if values[name] not in _NONE])
    years = (spans[0][0], spans[-1][1]) if spans else None
    return Content(lines, values["link"], values["images"], values["themes"], years, extras)


@dataclass
class PropertyValues:
    """A record's properties by name, each worked out only when it is asked for."""

    content: Content

    def __getitem__(self, name: str) -> Any:
        return PROPERTIES[name].of(self.content)
