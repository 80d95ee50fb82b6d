"""Which fields a row's form offers, and where each of them goes."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from catalog.dublin_core import ELEMENTS, REQUIRED
from catalog.errors import Refused
from catalog.records.properties import STORED
from importers.corrections import naming
from importers.corrections.overlay import PICTURES
from importers.mapping import passthrough
from importers.rows.values import field_key
from workbench.editing.subject import Subject


@dataclass
class Use:
    name: str
    # The headings of the elements and properties that it gives.
    places: list[str] = field(default_factory=list)
    is_public: bool = False
    is_key: bool = False
    is_prose: bool = False
    # The public field whose running text shows it, if nothing else does.
    within: str = ""


class Uses:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._row = subject, subject.layers.tree
        self._format, self._privacy = subject.file.format, subject.mapper.privacy
        self.by_key: dict[str, Use] = {}
        # In the file's order, so that a field stays in its place whether or not it is filled.
        order = {field_key(name): at for at, name in enumerate(subject.columns)}
        names = dict.fromkeys(self._names())
        for name in sorted(
            names, key=lambda name: order.get(subject.boxes.holder(name), len(order))
        ):
            for each in subject.boxes.names(name):
                self.by_key.setdefault(field_key(each), Use(each))
        self.by_key.pop(field_key(PICTURES), None)
        self._note_mapping()
        self._note_passthrough()
        inner = self._privacy.public_within(subject.file.inner_fields or (), self._format)
        for name, outer in inner.items():
            if (use := self.by_key.get(field_key(name))) and not use.is_public:
                use.is_public, use.within = True, outer

    def behind(self, name: str) -> list[Use]:
        """The fields to edit for a name that a mapping uses."""
        boxes = self._subject.boxes
        if inner := boxes.key_behind(name):
            keys = {inner}
        else:
            own = naming.fields_holding(self._row, name) or {name}
            keys = {field_key(each) for key in own for each in boxes.names(key)}
        return [use for key, use in self.by_key.items() if key in keys]

    def _names(self) -> Iterator[str]:
        subject = self._subject
        yield from (name for name, _value in self._row.cells)
        yield from (name for names in subject.boxes.opened.values() for name in names)
        yield from (name for name in subject.mapping.mapped_fields if self._can_be_given(name))
        if self._passes_through:
            named = (passthrough.element_and_label(name) for name, _value in self._row.cells)
            present = {each[0] for each in named if each}
            for element in (each for each in ELEMENTS if each not in present):
                yield element.capitalize() if self._format == "dacatalog" else element
            if not (subject.mapping.record.key or subject.as_saved.key):
                yield self._own_key_fields[-1]
        # Of a nested file's many paths, only the mapped ones are worth an empty input.
        yield from (name for name in subject.columns if set(name).isdisjoint("/$@"))

    def _can_be_given(self, name: str) -> bool:
        if self._subject.boxes.key_behind(name) or naming.fields_holding(self._row, name):
            return False
        try:
            naming.setting(self._row, name, [name])
        except Refused:
            # A cell of that very name would hide what a later file says there, so it is offered
            # only where there is no file, or no record without it.
            present = {line.element for line in self._subject.as_saved.content.lines}
            needed = (self._subject.mapper.field_behind(e) for e in REQUIRED if e not in present)
            return not self._subject.layers.source.children or name in needed
        return True

    def _note_mapping(self) -> None:
        mapping = self._subject.mapping
        for rule in mapping.rules:
            for use in (use for name in rule.published_fields for use in self.behind(name)):
                _goes_to(use, rule.element)
        headings = {each.key: str(each.heading) for each in STORED}
        for key, template in mapping.record.templates().items():
            for use in (use for name in template.fields for use in self.behind(name)):
                use.is_public = True
                if key == "key":
                    use.is_key = True
                else:
                    use.places.append(headings[key])

    def _note_passthrough(self) -> None:
        if not self._passes_through:
            return
        for use in self.by_key.values():
            if self._privacy.publishes(use.name, self._format):
                use.is_public = True
                if named := passthrough.element_and_label(use.name):
                    _goes_to(use, named[0])
        if not self._subject.mapping.record.key:
            key = self._subject.as_saved.key
            # The last is the record's own identifier, and those before it are an exchange's.
            for name in self._own_key_fields if key else self._own_key_fields[-1:]:
                if not key or key in naming.values_named(self._row, name):
                    for use in self.behind(name):
                        use.is_public = use.is_key = True
                    break

    @property
    def _passes_through(self) -> bool:
        return self._subject.mapping.file.passthrough and self._format in passthrough.FORMATS

    @property
    def _own_key_fields(self) -> list[str]:
        return list(passthrough.KEY_FIELDS[passthrough.FORMATS.index(self._format)])


def _goes_to(use: Use, element: str) -> None:
    use.is_public = True
    use.is_prose = use.is_prose or element == "description"
    use.places.append(str(ELEMENTS[element].heading))
