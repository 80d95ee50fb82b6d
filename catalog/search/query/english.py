"""The wording of an English question that no record need have, and what it says of other words.

The functions take the words' keys, in lower case and without punctuation.
"""

import re
from collections.abc import Sequence

from catalog.search.query.meanings import Role
from catalog.search.query.segmentation import EXCLUSIVE


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# A name after "by" is not held to makers, since what they made comes first anyway.
_ROLES: dict[str, Role] = {
    **dict.fromkeys(_words("of with about showing depicting featuring"), "subject"),
    **dict.fromkeys(_words("by from in on at for near during to"), "modifier"),
    **dict.fromkeys(_words("not without except excluding"), "unwanted"),
    "before": "before",
    "after": "after",
    "since": "since",
}
# These are words of their own at the start: "After the rain".
_ONLY_WITHIN = _words("not without except excluding before after since or")
FILLERS = (
    _ROLES.keys()
    | _words("a an the and that which is are was were them dynasty period era reign please")
) - _ONLY_WITHIN
# These go when a preposition follows them.
_MAKING = _words(
    "made painted written translated taken carved composed built created drawn photographed "
    "published decorated located related used found works anything something"
)
# These go from a question.
_ASKED_OF = _MAKING | _words(
    "write wrote paint make translate compose build "
    "have has there do does did you i we me it some any"
)
_OPENING = re.compile(
    r"(?:(?:please|hello|hi|(?:can|could|would|may) (?:you|i|we)|(?:show|give|tell|find|help) me"
    r"|(?:i|we) (?:want|need)|(?:i would|id) like|(?:i am |im )?(?:looking|searching) for"
    r"|search for|do you have|(?:are|is) there"
    r"|(?:where|when|how) (?:are|is|was|were|can i|to|many|much)"
    r"|to (?:see|find|know)|find|see|what|which|who|did|does|any|some|all) )+(?=.)"
)


def opening_length(keys: Sequence[str]) -> int:
    """How many words only open a question: "can you show me some"."""
    found = _OPENING.match(" ".join(keys) + " ")
    return found[0].count(" ") if found else 0


def is_wording(rest: Sequence[str], *, is_asked: bool, is_first: bool) -> bool:
    """Whether the first of the remaining words can go."""
    word, following = rest[0], rest[1:2]
    if word in _ONLY_WITHIN:
        return bool(following) and not is_first
    is_a_verb = word in _MAKING and bool(_ROLES.keys() & following)
    return word in FILLERS or is_a_verb or (is_asked and word in _ASKED_OF)


def role_after(rest: Sequence[str], role: Role) -> Role:
    """The role of what follows the first of the remaining words, which is wording."""
    if rest[0] in _MAKING and "of" in rest[1:2]:
        return "material"
    # The preposition of "made of" and of "not from" changes nothing.
    is_kept = role in ("material", "unwanted") and rest[0] not in _ONLY_WITHIN
    return role if is_kept else _ROLES.get(rest[0], role)


def role_before(following: Sequence[str], role: Role) -> Role:
    """The piano of "piano recital" only says what kind of recital."""
    is_last = not following or following[0] in FILLERS | _MAKING | _ONLY_WITHIN
    return "modifier" if role == "thing" and not is_last else role


def offers_a_choice(between: str, kind: str, next_kind: str) -> bool:
    return between == "or" or (between == "and" and kind == next_kind in EXCLUSIVE)
