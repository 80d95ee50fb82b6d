"""How a broad search read the query, to be told to the visitor."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

NoteKind = Literal["also", "spelling", "parts", "period", "place"]


class Note(NamedTuple):
    """One thing that was inferred."""

    typed: str
    # "also": other terms. "spelling": other spellings, made by rule, which may not be words at all.
    # "parts": the words it was cut into. "period" and "place": what it was taken for.
    kind: NoteKind
    terms: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Reading:
    notes: tuple[Note, ...] = ()
    # The whole query, with a spelling that sounds the same and that the catalogue has.
    did_you_mean: str = ""

    def as_json(self) -> dict[str, object]:
        notes = (note for note in self.notes if note.kind != "spelling")
        terms = [{"typed": typed, "as": list(terms), "kind": kind} for typed, kind, terms in notes]
        return {"terms": terms, "did_you_mean": self.did_you_mean or None}
