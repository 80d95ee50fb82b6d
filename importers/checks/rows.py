"""Checks one mapped row."""

import re
from collections.abc import Iterator

from catalog.content import WITHIN
from catalog.derived.places.agreement import places_far_from_point
from catalog.dublin_core import REQUIRED, TYPE_TERMS
from catalog.records.borrowed_titles import needs_a_title
from catalog.support.caching import bounded_cache
from importers.checks.personal import personal_data_in
from importers.checks.text import is_spoilt, is_suspect, problems_in, stops_in_mid_sentence
from importers.mapping import Mapped, Mapper
from importers.problems import Problem
from importers.readers.limits import MAX_RECORD_VALUES, MAX_VALUE_CHARACTERS
from importers.rows.evaluator import inner_cells
from importers.rows.values import FORMULA_ERRORS

# Keys are indexed, and PostgreSQL indexes no entry over 2,700 bytes.
MAX_KEY_LENGTH = 600
_INNER_FIELDS_NAMED = 12


def checked(mapped: Mapped, mapper: Mapper) -> list[Problem]:
    """All that is wrong with the row, errors first."""
    cells, row = mapped.values.cells, mapped.values.row
    notes = {} if mapped.values.is_flat else row.notes
    if stray := notes.get("not-a-record"):
        return [Problem("not-a-record", detail=stray)]
    problems = list(_errors(mapped, mapper))
    if "hidden-row" in notes and mapper.mapping.file.hidden_rows == "hold":
        problems.append(Problem("hidden-row"))
    if field := notes.get("long-value"):
        problems.append(Problem("long-value", field, f"{MAX_VALUE_CHARACTERS:,}"))
    if len(cells) > MAX_RECORD_VALUES:
        problems.append(Problem("too-many-values", detail=f"{MAX_RECORD_VALUES:,}"))
    problems += [*mapped.problems, *_warnings(mapped, mapper), *_personal_names(mapped, mapper)]
    if mapped.content.extras and (places := places_far_from_point(mapped.content)):
        named = "、".join(places).replace(":", "")
        problems.append(Problem("place-disagrees", mapper.field_behind("point"), named))
    return problems + [
        Problem("formula-error", field, value)
        for field, value in cells
        if value in FORMULA_ERRORS and mapper.reads(field)
    ]


def _errors(mapped: Mapped, mapper: Mapper) -> Iterator[Problem]:
    if not mapped.key:
        yield Problem("missing-key", mapper.field_behind("key"))
    elif len(mapped.key) > MAX_KEY_LENGTH:
        yield Problem("long-key", mapper.field_behind("key"), str(MAX_KEY_LENGTH))
    elif is_spoilt(mapped.key):
        yield Problem("spoilt-identifier", mapper.field_behind("key"))
    present = {line.element for line in mapped.content.lines}
    for element in REQUIRED:
        if element not in present and not (element == "title" and needs_a_title(mapped.content)):
            yield Problem("missing-required", mapper.field_behind(element), element)


def _warnings(mapped: Mapped, mapper: Mapper) -> Iterator[Problem]:
    content = mapped.content
    if not any(map(_has_dcmi_term, content.values_of("type"))):
        yield Problem("no-dcmi-type", mapper.field_behind("type"))
    titles = set(content.values_of("title"))
    text = "\n".join([line.value for line in content.lines])
    suspect, has_brackets = is_suspect(text), "[" in text or "{" in text or "<" in text
    for (element, label, value), field in zip(content.lines, mapped.fields, strict=True):
        if element == "description":
            if value in titles:
                yield Problem("description-is-title", field, value)
            elif stops_in_mid_sentence(value):
                yield Problem("unfinished-description", field, value[-15:])
        elif element == "identifier" and is_spoilt(value) and value not in mapped.key:
            yield Problem("spoilt-identifier", field or element, value)
        if has_brackets and (inner := dict(inner_cells(field, value))):
            yield Problem("raw-structure", field, "、".join(list(inner)[:_INNER_FIELDS_NAMED]))
        if suspect and is_suspect(value):
            for code, excerpt in problems_in(
                value, is_identifier=element == "identifier", name=f"{field} {label}"
            ):
                yield Problem(code, field or element, excerpt)


def _personal_names(mapped: Mapped, mapper: Mapper) -> Iterator[Problem]:
    """Looks for personal data in the names of the record's themes and levels."""
    content = mapped.content
    levels = dict(content.extras).get(WITHIN, ()) if content.extras else ()
    for key, names in (("theme", content.themes), (WITHIN, levels)):
        for name in filter(is_suspect, names):
            for found in personal_data_in(name):
                yield Problem("personal-data", mapper.field_behind(key), found)


@bounded_cache
def _has_dcmi_term(value: str) -> bool:
    words = re.split(r"[^\w ]+", value.lower())
    return any(word.replace(" ", "") in TYPE_TERMS for word in words)
