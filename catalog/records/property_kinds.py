"""What a property must declare, whether it is stored or read from the lines."""

from collections.abc import Sequence
from typing import Any, ClassVar, Generic, Protocol, TypeVar, cast

from django.utils.functional import Promise

from catalog.content import (
    Content,
)
from catalog.derived.years.spans import Span

T = TypeVar("T")
Text = str | Promise
Spans = tuple[Span, ...]

# These are fields of Content and columns of Version. Every other stored one is in `extras`.
BUILT_IN = ("link", "images", "themes", "years")


class Row(Protocol):
    """What the mapper offers a property while it maps one source row."""

    # The grid that [record] gives its points in, if they are not in degrees.
    grid: str

    def has_source(self, key: str) -> bool:
        """Whether the mapping or the file itself says where that key of [record] comes from."""

    def is_given(self, key: str) -> bool:
        """Whether that key of [record] gave this row any text."""

    def values_of(self, element: str) -> list[tuple[str, str]]:
        """The values of the record's lines, each with its source field."""

    def as_key(self, text: str) -> str:
        """The text, cleaned as a key is."""

    def given_key(self, key: str) -> str:
        """The first text that that key of [record] gave this row, cleaned, or ""."""

    def theme_path(self, text: str) -> str:
        """The path with its levels cleaned, and without the root that DACatalog writes."""

    def years_in(self, dates: list[tuple[str, str]]) -> Spans:
        """The years of (text, field) pairs. Warns of those that it cannot read."""

    def images_in(self, text: str, field: str) -> list[str]:
        """The addresses that a text holds, and the kept names of the delivered images it names.

        Warns of each that cannot be used.
        """

    def media_in(self, text: str, field: str) -> list[str]:
        """The same, for sound, film and documents."""

    def warn(self, code: str, field: str, detail: str = "") -> None: ...


class Property(Generic[T]):
    """A property that is derived from the rest of the record, and so never stored.

    None, an empty text or an empty tuple means that the record has none.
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
        """The value in the CSV and Excel exports: one cell for each of `columns`."""
        if not self.columns:
            return []
        if (shown := self.as_json(value, permalink)) is None:
            return [""]
        return ["\n".join(map(str, shown)) if isinstance(shown, list) else str(shown)]


class StoredProperty(Property[T]):
    """A property that a template in the mapping's [record] table fills, and the version stores.

    A new one goes into `Content.extras`, which needs no migration and changes no earlier digest.
    """

    # The type that msgspec reads the stored JSON as, and the value of a record that has none.
    value_type: ClassVar[Any]
    empty: ClassVar[Any] = None
    # Its key in [record], and that key's label and help in the mapping form.
    key: ClassVar[str]
    label: ClassVar[Text]
    help_text: ClassVar[Text] = ""
    # Whether the key also takes a list of templates.
    takes_list: ClassVar[bool] = False
    # What the mapping report calls it, always in Chinese.
    report_word: ClassVar[str]
    # False for one that only ties records together, and that no visitor sees.
    is_shown: ClassVar[bool] = True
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
        if self.name in BUILT_IN:
            return cast(T, getattr(content, self.name))
        return cast(T, dict(content.extras).get(self.name, self.empty))

    def statements(self, value: T) -> Sequence[str]:
        """A filled value as a preview compares it, one text to a line."""
        return list(map(str, value)) if isinstance(value, tuple) else [str(value)]
