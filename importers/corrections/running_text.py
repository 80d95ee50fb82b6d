"""Keeps track of the inner fields of an XML text while it is edited as plain text.

An inner field may be private, so its words must not become part of the public text around them.
"""

from collections.abc import Sequence
from difflib import SequenceMatcher
from itertools import groupby

from importers.readers.fields.nesting import Stretches

# With this share of its characters left, an inner field has been edited, not deleted.
_RECOGNISABLE = 0.5
# Comparing texts takes quadratic time at worst. Longer ones are compared more roughly.
_LONGEST_EXACT = 5000


def stretches_after_edit(before: Stretches, text: str) -> Stretches:
    owners = [""] * len(text)
    old = "".join(stretch for _inner, stretch in before)
    edits = SequenceMatcher(None, old, text, autojunk=len(old) > _LONGEST_EXACT).get_opcodes()
    start = 0
    for inner, stretch in before:
        end = start + len(stretch)
        if inner and stretch.strip():
            first, last = _span_now(edits, start, end)
            if stretch.strip() not in text[first:last] and stretch.strip() in text:
                # It was moved.
                first = text.index(stretch.strip())
                last = first + len(stretch.strip())
            owners[first:last] = [inner] * (last - first)
        start = end
    runs = groupby(zip(owners, text, strict=True), key=lambda pair: pair[0])
    return [(inner, "".join(character for _inner, character in run)) for inner, run in runs]


def _span_now(
    edits: Sequence[tuple[str, int, int, int, int]], start: int, end: int
) -> tuple[int, int]:
    """Where old[start:end] has gone. Empty if it was deleted."""
    spans, kept, is_bounded = [], 0, True
    is_reordered = any(tag == "delete" and j == start for tag, _i, j, _k, _m in edits)
    for tag, i, j, k, m in edits:
        if tag == "equal" and (shared := min(j, end) - max(i, start)) > 0:
            first = k + max(i, start) - i
            spans.append((first, first + shared))
            kept += shared
        elif tag == "replace" and i < end and j > start:
            spans.append((k, m))
            is_bounded = is_bounded and start <= i and j <= end
        elif tag == "insert" and i == end and spans and not is_reordered:
            # It may go on with the part or with the text. In doubt, it is not made public.
            spans.append((k, m))
    # A part that was rewritten between its unchanged neighbours is still that part.
    if spans and (is_bounded or kept >= _RECOGNISABLE * (end - start)):
        return spans[0][0], spans[-1][1]
    return 0, 0
