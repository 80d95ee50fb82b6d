"""Neighbouring tokens of the short elements, joined: 青花瓷 has 青花 and 花瓷.

Most words have two characters. As a pair, one is found without reading positions, which is over
ten times as quick. Descriptions have none, since theirs would double the index.
"""

from collections.abc import Mapping, Sequence
from operator import add

PAIR_FIELDS = {element: f"{element}_pairs" for element in ("title", "subject", "creator", "date")}


def pair_texts(token_texts: Mapping[str, str]) -> dict[str, str]:
    """By field, from a document's elements. A pair has the position of its first token."""
    texts = {}
    for element, field in PAIR_FIELDS.items():
        if element in token_texts:
            tokens = token_texts[element].split()
            texts[field] = " ".join(map(add, tokens, tokens[1:]))
    return texts


def placed_terms(field: str, tokens: Sequence[str]) -> tuple[str, list[tuple[int, str]]]:
    """The field that a phrase is quickest found in, and its terms there with their positions."""
    # Longer tokens could join in several ways: a + bc, or ab + c.
    if field not in PAIR_FIELDS or len(tokens) < 2 or any(len(token) > 1 for token in tokens):
        return field, list(enumerate(tokens))
    places = [*range(0, len(tokens) - 2, 2), len(tokens) - 2]
    return PAIR_FIELDS[field], [(place, tokens[place] + tokens[place + 1]) for place in places]
