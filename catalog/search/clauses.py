"""The engine-neutral query. An engine only translates these, so all engines rank alike."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias


@dataclass(frozen=True, slots=True)
class Terms:
    """The field has one of these values."""

    field: str
    values: tuple[str, ...] | tuple[int, ...]


@dataclass(frozen=True, slots=True)
class PhraseQuery:
    """Tokens that follow each other. With `prefix`, the last is only the start of a word."""

    # The phrase may be in any one of these fields.
    fields: tuple[str, ...]
    tokens: tuple[str, ...]
    prefix: bool = False


@dataclass(frozen=True, slots=True)
class Fuzzy:
    """Matches the word, or one that differs from it by a letter."""

    fields: tuple[str, ...]
    word: str


@dataclass(frozen=True, slots=True)
class Between:
    field: str
    least: int | None
    most: int | None


@dataclass(frozen=True, slots=True)
class ConstantScore:
    """Gives exactly these points to what matches. Every scoring leaf is inside one."""

    points: float
    clause: "Clause"


@dataclass(frozen=True, slots=True)
class DisMax:
    """Any of the clauses. Scores as the best of those that match."""

    clauses: tuple["Clause", ...]


@dataclass(frozen=True, slots=True)
class Combined:
    """Scores as the sum of what matches. With no `must` and no `minimum`, starts from all."""

    must: tuple["Clause", ...] = ()
    should: tuple["Clause", ...] = ()
    must_not: tuple["Clause", ...] = ()
    # How many of `should` are needed.
    minimum: int = 0


Clause: TypeAlias = Terms | PhraseQuery | Fuzzy | Between | ConstantScore | DisMax | Combined

EVERYTHING = Combined()
NOTHING = Terms("number", (0,))


def all_of(*clauses: Clause) -> Clause:
    needed = tuple(clause for clause in clauses if clause != EVERYTHING)
    return needed[0] if len(needed) == 1 else Combined(must=needed)


def phrases_wanted(clause: Clause, is_negated: bool = False) -> Iterator[PhraseQuery]:
    """The phrases that can help to satisfy the clause: not those that exclude or only score."""
    match clause:
        case PhraseQuery() if not is_negated:
            yield clause
        case ConstantScore(_points, inner):
            yield from phrases_wanted(inner, is_negated)
        case DisMax(clauses):
            for each in clauses:
                yield from phrases_wanted(each, is_negated)
        case Combined(must, should, must_not, minimum):
            for each in must + (should if minimum else ()):
                yield from phrases_wanted(each, is_negated)
            for each in must_not:
                yield from phrases_wanted(each, not is_negated)
