"""Reads a Chinese sentence as the words that carry its meaning, each in its role.

有沒有畫著梅花的扇子 is 梅花 as a subject and 扇子 as the thing wanted. The wording around them is
matched by `cues`, which compete with the dictionary's words: the 有 of 有田燒 is no cue.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from catalog.search.query.cues import CUES, Cue
from catalog.search.query.meanings import Role
from catalog.search.query.segmentation import (
    EXCLUSIVE,
    SETTINGS,
    THINGS,
    Tokens,
    cheapest_ways,
    kind_of,
    words_from,
)
from catalog.search.vocabulary.lexicon import Lexicon
from catalog.text.folding import fold
from catalog.text.tokens import PAUSE

MOST_READINGS = 4
_WAYS_TRIED = 12
# A dearer way than this takes a known word apart.
_MARGIN = 0.75
_LISTING = (PAUSE, *fold("和 與 跟 及 以及").split())


class Part(NamedTuple):
    """One word of a reading."""

    tokens: Tokens
    kind: str
    role: Role = "modifier"
    # Whether it follows the word before with no cue between them.
    is_joined: bool = False
    # Whether it will do in place of the word before.
    is_alternative: bool = False


Parts = tuple[Part, ...]


def readings(tokens: Tokens, lexicon: Lexicon) -> list[Parts]:
    """The likeliest readings, the best first. One with no part is all cues, as 請問 is."""
    # One character for each token, so that a pattern's places are the tokens' places.
    text = "".join(token if len(token) == 1 else "a" for token in tokens)

    def pieces_from(start: int) -> Iterator[tuple[int, float, Tokens | tuple[Cue, Tokens]]]:
        if tokens[start] != PAUSE:
            yield from words_from(tokens, start, lexicon)
        for cue in CUES:
            if found := cue.pattern.match(text, start):
                yield found.end(), cue.cost, (cue, tokens[start : found.end()])

    ways = cheapest_ways(len(tokens), pieces_from, _WAYS_TRIED)
    read = [(cost, parts) for cost, way in ways if (parts := _parts(way, lexicon)) is not None]
    best = [parts for cost, parts in read if cost <= read[0][0] + _MARGIN]
    found = list(dict.fromkeys(best))[: MOST_READINGS - 2] or [(Part(tokens, "", "thing"),)]
    return list(dict.fromkeys([*found, _without_makers(found[0]), _thing_apart(found[0], lexicon)]))


def _parts(way: Sequence[Tokens | tuple[Cue, Tokens]], lexicon: Lexicon) -> Parts | None:
    """The words of one way to cut the sentence. None if it has a cue where that cannot stand."""
    parts: list[Part] = []
    # The cue before the word in hand, if any; and where the words after the last 的 begin.
    before: Cue | None = None
    role: Role = "modifier"
    main, is_listed = 0, False
    for piece in way:
        if isinstance(cue := piece[0], Cue):
            if not _may_follow(cue, parts, is_next_to_them=before is None) or (
                before and before.joins
            ):
                return None
            _give_role(cue, parts)
            said = "".join(piece[1])
            main, is_listed = len(parts) if said.endswith("的") else main, said in _LISTING
            # A list goes on in its role: 不是青花或粉彩的.
            role = cue.of_next or (role if cue.is_or or cue.joins else "modifier")
            before = cue
            continue
        word = tuple(map(str, piece))
        kind, is_joined = kind_of(word, lexicon), bool(parts) and before is None
        if before and before.joins and not kind:
            return None
        if is_joined and not kind and not parts[-1].kind:
            # Neighbouring characters that make no known word are likely a name: 李奇茂.
            parts[-1] = parts[-1]._replace(tokens=parts[-1].tokens + word)
        else:
            is_one_of = is_listed and bool(parts) and parts[-1].kind == kind in EXCLUSIVE
            is_alternative = before is not None and (before.is_or or is_one_of)
            own = "modifier" if role == "use" and kind in SETTINGS else role
            parts.append(Part(word, kind, own, is_joined, is_alternative))
        before = None
    if (before and before.joins) or (parts and all(part.role == "unwanted" for part in parts)):
        return None
    return _with_a_thing(parts, main)


def _may_follow(cue: Cue, parts: list[Part], *, is_next_to_them: bool) -> bool:
    if not parts:
        return not (cue.of_last or cue.follows or cue.joins or cue.is_or)
    if cue.joins:
        return is_next_to_them and bool(parts[-1].kind)
    return not cue.follows or parts[-1].kind in cue.follows or parts[-1].role == "material"


def _give_role(cue: Cue, parts: list[Part]) -> None:
    if cue.of_last:
        # A use is a whole phrase: 古代喝酒 in 古代喝酒用的爵.
        starts = (n for n, part in enumerate(parts) if not part.is_joined or cue.of_last != "use")
        start = max(starts)
        parts[start:] = [part._replace(role=_role_by(cue.of_last, part)) for part in parts[start:]]


def _role_by(said: Role, part: Part) -> Role:
    """The role of a word before a verb: 象牙做的 is a material, and 清代做的 only a time."""
    if said != "maker":
        return part.role if said == "use" and part.kind in SETTINGS else said
    if part.role == "unwanted":
        return part.role
    if part.role == "material" or part.kind == "material":
        return "material"
    return "maker" if part.kind in ("person", "name", "") else part.role


def _with_a_thing(parts: list[Part], main: int) -> Parts:
    """Marks the thing wanted: the last noun that has no other role, or else the last word."""
    nouns = [n for n, part in enumerate(parts) if part.kind not in (*SETTINGS, "verb")]
    free = [n for n in nouns if parts[n].role == "modifier"]
    if len(free) > 1 and not parts[free[-1]].kind and parts[free[-2]].kind in THINGS:
        # A character that is left over after a thing: 鼻煙壺咧.
        last, thing = parts[free[-1]], parts[free[-2]]
        free = free[:-1] if last.is_joined and len(last.tokens) == 1 < len(thing.tokens) else free
    # In 燈塔值得一遊, a thing that we know ends its phrase, and other words only follow.
    ends = {n for n in free if n + 1 not in free or not parts[n + 1].is_joined}
    free = [n for n in free if n >= main and n in ends and parts[n].kind in THINGS] or free
    # In 畫有梅花扇子, nothing says where the subject ends.
    for place in free[-1:] or [n for n in nouns[-1:] if parts[n].is_joined]:
        parts[place] = parts[place]._replace(role="thing")
    return tuple(parts)


def _without_makers(parts: Parts) -> Parts:
    """A concert's programme names its composer, but is not by him."""
    return tuple(p._replace(role="modifier") if p.role == "maker" else p for p in parts)


def _thing_apart(parts: Parts, lexicon: Lexicon) -> Parts:
    """Reads a thing that only the dictionary knows as a kind of one that we know: 酒杯 as 杯."""
    for place, (tokens, kind, role, is_joined, is_alternative) in enumerate(parts):
        is_plain = (role, kind, is_alternative) == ("thing", "word", False) and not lexicon.is_name(
            "".join(tokens)
        )
        for cut in range(1, len(tokens)) if is_plain else ():
            if kind_of(tokens[cut:], lexicon) == "object":
                first = Part(tokens[:cut], kind_of(tokens[:cut], lexicon), "modifier", is_joined)
                last = Part(tokens[cut:], "object", "thing", is_joined=True)
                return (*parts[:place], first, last, *parts[place + 1 :])
    return parts
