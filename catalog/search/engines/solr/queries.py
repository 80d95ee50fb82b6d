"""Clauses in Solr's syntax."""

import re
from collections.abc import Sequence

from catalog.search.clauses import (
    Between,
    Clause,
    Combined,
    ConstantScore,
    DisMax,
    Fuzzy,
    PhraseQuery,
    Terms,
)
from catalog.search.documents import schema
from catalog.search.documents.texts import phrase_terms
from catalog.search.engines.solr.layout import (
    LONGEST_PREFIX,
    MINOR,
    SPACED_SCRIPTS_END,
    WHOLE_WORD_FIELDS,
    WORD_END,
)

_PLAIN = re.compile(r"[\w:]+")


class Translator:
    """Writes clauses as a Solr query. Parts for another of Solr's parsers go into `parameters`."""

    def __init__(self) -> None:
        self.parameters: dict[str, str] = {}

    def reference(self, text: str) -> str:
        name = f"p{len(self.parameters)}"
        self.parameters[name] = text
        return f"${name}"

    def query(self, clause: Clause) -> str:
        match clause:
            # Such a list counts as one of the 1,024 clauses that Solr takes.
            case Terms(field, values) if isinstance(values[0], int) or _is_a_plain_list(values):
                return f"({{!terms f={field} v={self.reference(','.join(map(str, values)))}}})"
            case Terms(field, values):
                return f"({' '.join(f'{field}:{quoted(str(value))}' for value in values)})"
            case PhraseQuery(fields, tokens, prefix):
                return _in_any(fields, quoted(_phrase(fields, tokens, prefix)))
            case Fuzzy(fields, word):
                return _in_any(fields, f"{word}\\{WORD_END}~1")
            case Between(field, least, most):
                ends = ["*" if end is None else end for end in (least, most)]
                return f"{field}:[{ends[0]} TO {ends[1]}]"
            case ConstantScore(points, inner):
                return f"({self.query(inner)})^={points}"
            case DisMax((only,)):
                return self.query(only)
            case DisMax(clauses):
                return f"({{!maxscore v={self.reference(' '.join(map(self.query, clauses)))}}})"
        assert isinstance(clause, Combined)
        return self._combined(clause)

    def _combined(self, clause: Combined) -> str:
        must, should = list(map(self.query, clause.must)), list(map(self.query, clause.should))
        if clause.minimum > 1:
            options = " ".join(f"should={self.reference(each)}" for each in should)
            must, should = [*must, f"({{!bool mm={clause.minimum} {options}}})"], []
        elif clause.minimum:
            must, should = [*must, f"({' '.join(should)})"], []
        unwanted = [f"-{self.query(each)}" for each in clause.must_not]
        return f"({' '.join([*(f'+{each}' for each in must or ['*:*']), *should, *unwanted])})"


def quoted(text: str) -> str:
    # Solr would take a brace after a dollar sign for a macro.
    return '"' + re.sub(r'["\\{]', r"\\\g<0>", text) + '"'


def whole(token: str) -> str:
    """A token as the index has it when it is a whole word and not a prefix."""
    return token + WORD_END if ord(token[0]) < SPACED_SCRIPTS_END else token


def _phrase(fields: tuple[str, ...], tokens: tuple[str, ...], prefix: bool) -> str:
    if fields == (schema.TEXT,):
        tokens, prefix = phrase_terms(tokens, prefix)
    elif len(fields) == 1 and fields[0] in WHOLE_WORD_FIELDS and not prefix:
        return " ".join(tokens)
    last = tokens[-1][:LONGEST_PREFIX] if prefix else whole(tokens[-1])
    return " ".join([*map(whole, tokens[:-1]), last])


def _is_a_plain_list(values: Sequence[object]) -> bool:
    return len(values) > 1 and all(_PLAIN.fullmatch(str(value)) for value in values)


def _in_any(fields: tuple[str, ...], text: str) -> str:
    searched = (MINOR,) if fields == schema.MINOR_FIELDS else fields
    return f"({' '.join(f'{field}:{text}' for field in searched)})"
