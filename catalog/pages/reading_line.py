"""The line that tells a visitor how a broad search read the query."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from catalog.search.query.reading import Note
from catalog.search.results import Results
from catalog.text import key_of

_MOST_REMARKS = 5
_MOST_TERMS = 3
# In characters, of each line.
_TEXT_READ = 200


def reading_line(found: Results) -> str:
    """Empty if nothing was inferred."""
    if not found.reading.notes:
        return ""
    lines = (line for item in found.items for line in item.content.lines)
    shown = key_of("/".join(dict.fromkeys(line.value[:_TEXT_READ] for line in lines)))
    remarks = [remark for note in found.reading.notes for remark in _remarks(note, shown)]
    return _("; ").join(remarks[:_MOST_REMARKS])


def _remarks(note: Note, shown: str) -> Iterator[str]:
    """Of many terms, names those that the page shows. A spelling that it lacks may be no word."""
    terms = list(note.terms)
    if note.kind in ("also", "spelling"):
        seen = [term for term in terms if all(key_of(each) in shown for each in term.split("+"))]
        terms = seen if seen or note.kind == "spelling" else terms
        terms = [*terms[:_MOST_TERMS], *["…"] * (len(terms) > _MOST_TERMS)]
    wording = {
        "parts": _("“%(typed)s” as %(terms)s"),
        "period": _("“%(typed)s” as a period (%(terms)s)"),
        "place": _("“%(typed)s” as a place"),
    }.get(note.kind) or _("“%(typed)s” also as %(terms)s")
    if terms or note.kind == "place":
        joint = " + " if note.kind == "parts" else _(", ")
        yield wording % {"typed": note.typed, "terms": joint.join(terms)}
