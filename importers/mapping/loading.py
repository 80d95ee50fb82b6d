"""From a mapping file's text to a checked Mapping."""

import codecs
import re
import tomllib
from collections.abc import Iterable
from pathlib import Path

import msgspec
from django.utils.translation import gettext as _
from msgspec.structs import replace

from catalog.errors import Refused
from importers.mapping.schema import Mapping, ProjectTable, Rule
from importers.mapping.validation import key_problems, mapping_problems
from importers.rows.values import clean_value

MAX_BYTES = 2_000_000


class BadMapping(Refused):
    def __init__(self, name: str, problems: list[str]) -> None:
        super().__init__(
            "\n".join(f"{name}: {problem}" if name else problem for problem in problems)
        )
        self.problems = problems


def read_mapping_file(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return decode_mapping(file.read(MAX_BYTES + 1), path.name)
    except OSError as error:
        raise Refused(f"{path}: {error.strerror}") from None


def decode_mapping(raw: bytes, name: str) -> str:
    if len(raw) > MAX_BYTES:
        raise BadMapping(name, [_("too large to be a mapping")])
    wide = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = raw.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        problem = _("line %(line)d is not UTF-8; save the file as UTF-8") % {"line": line}
        raise BadMapping(name, [problem]) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse_mapping(text: str, name: str = "") -> Mapping:
    """Parses and checks a mapping. Its refusal lists every problem, each with its place."""
    try:
        document = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise BadMapping(name, [_syntax_problem(text, str(error))]) from None
    _refuse(name, key_problems(document))
    mapping = msgspec.convert(document, Mapping)
    _refuse(name, mapping_problems(mapping))
    return replace(mapping, project=_tidied(mapping.project), rules=_identified(mapping.rules))


def _syntax_problem(text: str, cause: str) -> str:
    """Puts the parser's English, which ends with its place, in the reader's own language."""
    lines, place = text.rstrip().split("\n"), re.search(r"at line (\d+), column \d+\)$", cause)
    number = min(int(place[1]), len(lines)) if place else len(lines)
    if cause.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        advice = _("this key or table is given twice")
    elif "'\\'" in cause or "hex value" in cause:
        advice = _("within double quotes, a backslash is written twice")
    else:
        advice = _('check its quotes and brackets; a text is written as key = "text"')
    words = {"line": number, "text": lines[number - 1].strip()[:80], "advice": advice}
    return _("not valid TOML at line %(line)d, “%(text)s”: %(advice)s") % words


def _refuse(name: str, problems: Iterable[str]) -> None:
    if found := list(problems):
        raise BadMapping(name, found)


def _tidied(project: ProjectTable) -> ProjectTable:
    texts = {key: getattr(project, key) for key in ("name", "institution", "describes")}
    return replace(project, **{key: clean_value(text) for key, text in texts.items()})


def _identified(rules: tuple[Rule, ...]) -> tuple[Rule, ...]:
    """Gives each rule an id, and its label without the colon that pages add."""
    taken = {rule.id for rule in rules}
    identified = []
    for written in rules:
        rule = replace(
            written, label=clean_value(written.label).rstrip("：: "), note=clean_value(written.note)
        )
        rule_id, twin = rule.id or rule.natural_id, 1
        while not rule.id and rule_id in taken:
            twin += 1
            rule_id = f"{rule.natural_id}-{twin}"
        taken.add(rule_id)
        identified.append(replace(rule, id=rule_id))
    return tuple(identified)
