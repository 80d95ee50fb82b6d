"""What a record has besides its lines. To add a property, write its class and list it below.

The mapping's [record] table and its form, the mapper, storage, previews, the report, the API and
the exports all loop over that list. A page reads one as `item.properties.NAME`.
"""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from django.utils.functional import Promise
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from catalog.content import Content, Line, is_web_url

T = TypeVar("T")
Text = str | Promise


class Row(Protocol):
    """What the mapper offers a property while it maps one source row."""

    def has_source(self, key: str) -> bool:
        """Whether the mapping or the file itself says where that key of [record] comes from."""

    def values_of(self, element: str) -> list[tuple[str, str]]:
        """The values of the record's lines, each with its source field."""

    def theme_path(self, text: str) -> str:
        """The path with its levels cleaned, and without the root that DACatalog writes."""

    def years_in(self, dates: list[tuple[str, str]]) -> tuple[int, int] | None:
        """The first and last year of (text, field) pairs. Warns of those that it cannot read."""

    def keep_image(self, reference: str, field: str) -> str | None:
        """The name under which a delivered image is kept. Warns if there is none."""

    def warn(self, code: str, field: str, detail: str = "") -> None: ...


class Property(Generic[T]):
    """Subclass this for one that is derived from the rest of the record, and so never stored.

    A value that is false, such as None or an empty tuple, means that the record has none.
    """

    # In `item.properties`, the API and the tables.
    name: ClassVar[str]
    # The JSON Schema of what `as_json` gives. None keeps it out of the API and `jsonl`.
    schema: ClassVar[dict[str, Any] | None]

    def of(self, content: Content) -> T:
        raise NotImplementedError

    def as_json(self, value: T, permalink: str) -> Any:
        return list(value) if isinstance(value, tuple) else value

    @property
    def columns(self) -> tuple[str, ...]:
        """Its headings in the CSV and Excel exports."""
        return (self.name,)

    def as_cells(self, value: T, permalink: str) -> Sequence[str | int | None]:
        """One for each of `columns`."""
        shown = self.as_json(value, permalink) or ""
        return ["\n".join(map(str, shown)) if isinstance(shown, list) else str(shown)]


class StoredProperty(Property[T]):
    """One that is filled from a template in the mapping's [record] table, and kept in the version.

    A new one goes into `Content.extras`, which needs no migration and changes no earlier digest.
    """

    # The type that msgspec reads the stored JSON as, and the value of a record that has none.
    value_type: ClassVar[Any]
    empty: ClassVar[Any] = None
    # Its key in [record], and that key's label and help in the mapping form.
    key: ClassVar[str]
    label: ClassVar[Text]
    help_text: ClassVar[Text] = ""
    # What the mapping report calls it, always in Chinese.
    report_word: ClassVar[str]
    # Whether a preview counts the rows that have it.
    in_completeness: ClassVar[bool] = False
    # The wording of each warning that only it gives, by code. May hold %(field)s and %(detail)s.
    warnings: ClassVar[dict[str, Text]] = {}

    @property
    def part(self) -> str:
        """Its name in a preview's differences and completeness."""
        return self.key

    @property
    def heading(self) -> Text:
        return self.label

    def fill(self, texts: list[str], field: str, row: Row) -> T:
        """The value, from what the template gave. `field` names its source, for warnings.

        Called for every row, with no texts if the template gave none or the mapping has none.
        """
        raise NotImplementedError

    def of(self, content: Content) -> T:
        value: T = dict(content.extras).get(self.name, self.empty)
        return value

    def statements(self, value: T) -> Sequence[str]:
        """A filled value as a preview compares it, one text to a line."""
        return list(map(str, value)) if isinstance(value, tuple) else [str(value)]


class Link(StoredProperty[str]):
    name = key = "link"
    schema = {"type": ["string", "null"]}
    label = _("Link to the original record")
    heading = _("Link")
    report_word = "連結"
    in_completeness = True

    def fill(self, texts: list[str], field: str, row: Row) -> str:
        for text in texts:
            if is_web_url(text):
                return text
        row.warn("bad-link" if texts else "no-link", field, texts[0] if texts else "")
        return ""

    def of(self, content: Content) -> str:
        return content.link

    def as_json(self, value: str, permalink: str) -> str | None:
        return value or None


class Images(StoredProperty[tuple[str, ...]]):
    name, key = "images", "image"
    schema = {"type": "array", "items": {"type": "string"}}
    label = _("Image")
    help_text = _("An address, or the name of an uploaded file")
    report_word = "圖檔"
    in_completeness = True

    def fill(self, texts: list[str], field: str, row: Row) -> tuple[str, ...]:
        if not texts:
            row.warn("no-image", field)
            return ()
        found = [text if is_web_url(text) else row.keep_image(text, field) for text in texts]
        return tuple(dict.fromkeys(filter(None, found)))

    def of(self, content: Content) -> tuple[str, ...]:
        return content.images

    def as_json(self, value: tuple[str, ...], permalink: str) -> list[str]:
        return [image if is_web_url(image) else f"{permalink}images/{image}" for image in value]


class Themes(StoredProperty[tuple[str, ...]]):
    name, key = "themes", "theme"
    schema = None
    label = _("Theme")
    help_text = _("Two or more levels, as in 器物:漆器")
    report_word = "內容主題"

    def fill(self, texts: list[str], field: str, row: Row) -> tuple[str, ...]:
        return tuple(dict.fromkeys(filter(None, map(row.theme_path, texts))))

    def of(self, content: Content) -> tuple[str, ...]:
        return content.themes


class Years(StoredProperty[tuple[int, int] | None]):
    name = part = "years"
    key = "when"
    schema = {"type": ["array", "null"], "items": {"type": "integer"}, "minItems": 2, "maxItems": 2}
    columns = ("year_from", "year_to")
    label = _("Years")
    help_text = _("Leave it empty to read them from the dates")
    report_word = "年代"

    def fill(self, texts: list[str], field: str, row: Row) -> tuple[int, int] | None:
        is_given = row.has_source(self.key)
        return row.years_in(
            [(text, field) for text in texts] if is_given else row.values_of("date")
        )

    def of(self, content: Content) -> tuple[int, int] | None:
        return content.years

    def as_cells(self, value: tuple[int, int] | None, permalink: str) -> Sequence[int | None]:
        return value or (None, None)

    def statements(self, value: tuple[int, int] | None) -> list[str]:
        assert value
        return [gettext("%(first)d to %(last)d") % {"first": value[0], "last": value[1]}]


# Add at the end: the exports' columns follow this order.
PROPERTIES: dict[str, Property[Any]] = {
    each.name: each for each in (Link(), Images(), Themes(), Years())
}

STORED = [each for each in PROPERTIES.values() if isinstance(each, StoredProperty)]
# These are fields of Content and columns of Version. Every other stored one is in `extras`.
BUILT_IN = ("link", "images", "themes", "years")
# By name, so that the order of the declarations is no part of a digest.
EXTRAS = {
    each.name: each
    for each in sorted(STORED, key=lambda each: each.name)
    if each.name not in BUILT_IN
}


def content_from(lines: tuple[Line, ...], values: Mapping[str, Any]) -> Content:
    """`values` has each stored property's value, by name."""
    extras = tuple([(name, values[name]) for name in EXTRAS if values[name]])
    return Content(
        lines, values["link"], values["images"], values["themes"], values["years"], extras
    )


class PropertyValues:
    """A record's properties by name, each worked out only when it is asked for."""

    def __init__(self, content: Content) -> None:
        self._content = content

    def __getitem__(self, name: str) -> Any:
        return PROPERTIES[name].of(self._content)
