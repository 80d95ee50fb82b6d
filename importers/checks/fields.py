"""Compares the fields that files have with the fields that a mapping names."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from difflib import get_close_matches

from django.utils.translation import gettext as _

from catalog.errors import Refused
from importers.mapping import Mapping, passthrough
from importers.mapping.privacy import Privacy, shown_templates
from importers.mapping.schema import EAD_PARENT
from importers.problems import Problem
from importers.readers.named_fields import naming_in, plain_name
from importers.readers.tables.workbooks import TABLE_FORMATS
from importers.rows.nodes import HIDDEN, HREF
from importers.rows.paths import fields_behind, fields_tested_by
from importers.rows.values import field_key

_HEADINGS_SHOWN = 12
# Fields that are read with no word from the mapping.
_UNLISTED = (HIDDEN, EAD_PARENT)


class FieldCheck:
    def __init__(self, mapping: Mapping) -> None:
        self._mapping = mapping
        self._privacy = Privacy(mapping)
        self._mapped = {field_key(name): name for name in mapping.mapped_fields}
        listed = {field_key(each.field) for each in mapping.unmapped}
        self._named = listed.union(
            *map(fields_behind, self._mapped), *map(fields_tested_by, self._mapped)
        )
        # A cell is accounted for once the mapping reaches into it.
        self._named.update(
            key[:at]
            for key in list(self._named)
            for at in range(len(key))
            if key[at] == "/" and key in self._mapped
        )

    def require_format(self, name: str, file_format: str) -> None:
        if self._mapping.file.passthrough and file_format not in passthrough.dialects():
            message = _(
                "%(file)s: passthrough takes DACatalog or oai_dc files, and this is %(format)s."
            )
            raise Refused(message % {"file": name, "format": file_format})

    def require_key(self, name: str, fields: Collection[str]) -> None:
        present = set(map(field_key, fields))
        if key := self._mapping.record.templates().get("key"):
            lacking = [field for field in key.fields if not _may_be_among(field, present)]
        else:
            keys = [each.key_fields for each in passthrough.dialects().values()]
            own = {field_key(field) for names in keys for field in names}
            usual = " / ".join(names[-1] for names in keys)
            lacking = [] if own & present else [usual]
        if lacking:
            message = _("%(file)s: the key's field “%(field)s” is not in the file. %(hint)s")
            hint = self._hint(lacking[0], fields)
            raise Refused(message % {"file": name, "field": lacking[0], "hint": hint})

    def missing(self, fields: Collection[str]) -> Iterator[Problem]:
        present = set(map(field_key, fields))
        # Where a file lists its fields by the values that name them, only the whole name counts.
        named = {key for each in fields if plain_name(each) != each for key in _plain_keys(each)}
        for name in self._mapped.values():
            is_named = bool(named) and bool(naming_in([name]))
            behind = fields_behind(name) - named if is_named else fields_behind(name)
            if present.isdisjoint(behind) and field_key(name) != HIDDEN:
                yield Problem("missing-field", name, self._hint(name, fields))

    def unlisted(
        self, filled: Collection[str], file_format: str, inner_fields: Iterable[Sequence[str]] = ()
    ) -> Iterator[Problem]:
        public = self._privacy.public_within(inner_fields, file_format)
        implied = self._implied(filled) if file_format in TABLE_FORMATS else ()
        for name in dict.fromkeys([*filled, *public]):
            taken = self._mapping.file.passthrough and passthrough.element_and_label(name)
            if (key := field_key(name)) in self._named or key in implied or key in _UNLISTED:
                continue
            if name in public:
                yield Problem("unlisted-field", name, public[name])
            elif not (taken or passthrough.is_envelope(name, file_format)):
                yield Problem("unlisted-field", name)

    def _implied(self, filled: Collection[str]) -> set[str]:
        """The keys that need no listing: cells' links, and headings named with their group."""
        keys = set(map(field_key, filled))
        grouped = [each for each in self._named - keys if each.partition("/")[0] not in keys]
        headings = {each[at + 1 :] for each in grouped for at, c in enumerate(each) if c == "/"}
        return headings | {key for key in keys if key.endswith(f"/{HREF}")}

    def internal_but_read(self) -> Iterator[Problem]:
        """Warns of internal fields that [record], or a rule under passthrough, reads anyway."""
        mapping = self._mapping
        readers = [(f"[record] {name}", each) for name, each in shown_templates(mapping).items()]
        readers += [(f"[[rule]] {n}", rule.source) for n, rule in enumerate(mapping.rules, 1)]
        key = mapping.record.templates().get("key")
        within_key = tuple(f"{name}/" for name in key.keys) if key else ()
        for each in mapping.unmapped:
            places = [place for place, read in readers if field_key(each.field) in read.keys]
            if field_key(each.field).startswith(within_key) and "@" not in each.field:
                places.append("[record] key")
            if places and each.reason == "internal":
                yield Problem("internal-field", each.field, ", ".join(places))

    def _hint(self, wanted: str, fields: Collection[str]) -> str:
        spare = {field_key(name): name for name in fields if field_key(name) not in self._named}
        every = {field_key(name): name for name in fields}
        for headings, cutoff in ((spare, 0.3), (every, 0.6)):
            if close := get_close_matches(field_key(wanted), headings, n=1, cutoff=cutoff):
                return _("The nearest heading is “%(heading)s”.") % {"heading": headings[close[0]]}
        names = list((spare or every).values())
        shown = ", ".join(name[:40] for name in names[:_HEADINGS_SHOWN])
        more = "…" if len(names) > _HEADINGS_SHOWN else ""
        return _("Its headings include: %(headings)s") % {"headings": shown + more} if names else ""


def _plain_keys(name: str) -> frozenset[str]:
    return fields_behind(name) - {field_key(name)}


def _may_be_among(name: str, present: set[str]) -> bool:
    """Whether the file has the field, or a cell that it could lie within."""
    return any(key in present or key.partition("/")[0] in present for key in fields_behind(name))
