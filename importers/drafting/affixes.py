"""Finds the parts of fields' names that say nothing, since most of the names share them."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import takewhile

from importers.drafting.columns import Column
from importers.drafting.headings import QUALIFIED, Heading
from importers.drafting.words import is_known
from importers.rows.nodes import holders_of, steps_of

_FIRST_WORD = re.compile("[A-Za-z][a-z]+(?=[A-Z])|[A-Za-z]+(?=[_.:-].)").match
_SHORT_ENDING = re.compile("(?<=.)_[a-z]{1,5}$").search
# Three letters before a name may be a code for its form or table.
_GROUP_CODE = "[A-Z][a-z]{2}(?=[A-Z])"
_NAME_OF = re.compile(
    r"(?i)([a-z]{3,}?|[^\0-\x7f]{2,}?)[_ .-]?(?:name|title|名稱|名称|名)"
).fullmatch
_SAYS_NOTHING = {"", "neutral"}
_IMPERSONAL = ("date", "format", "subject", "rights")
_FEWEST = 3


def own_names(columns: Sequence[Column]) -> tuple[dict[str, str], set[str]]:
    """Each field's name without what says nothing, and the groups that only wrap the record."""
    wrappers = wrapping_groups(columns)
    names = {each.name: _unwrapped(each.heading, wrappers) for each in columns}
    for affix_of in (_shared_start, _shared_ending, _name_of_the_things):
        if affix := affix_of(list(dict.fromkeys(steps_of(name)[0] for name in names.values()))):
            names = _without(re.compile(affix), names)
    return names, wrappers


def _without(affix: re.Pattern[str], names: dict[str, str]) -> dict[str, str]:
    bare = {whole: affix.sub("", name) or name for whole, name in names.items()}
    others = (name for name in names.values() if "/@" not in name and not affix.search(name))
    if not any(map(_names_a_title, others)):
        return bare
    # Beside a title that lacks it, it may mark someone's details, as in `heir_address`.
    return names | {w: n for w, n in bare.items() if Heading(n).meaning.role in _IMPERSONAL}


def wrapping_groups(columns: Sequence[Column]) -> set[str]:
    """The groups that occur once, and hold the title or much of the record."""
    filled = [each for each in columns if each.filled]
    within: dict[str, list[Column]] = {}
    for column in filled:
        for holder in holders_of(column.heading):
            within.setdefault(holder, []).append(column)
    titles = [each.heading for each in filled if _names_a_title(each.heading.rpartition("/")[2])]
    title = min(titles, key=lambda name: name.count("/"), default="")
    return {
        group
        for group, members in within.items()
        if _says_nothing(steps_of(group)[-1]) and not all(each.repeated for each in members)
        if group in holders_of(title) or len(members) >= max(_FEWEST + 1, len(filled) * 0.4)
    }


def _names_a_title(step: str) -> bool:
    meaning = Heading(step).meaning
    return meaning.role == "title" and meaning.rank != QUALIFIED


def _says_nothing(step: str) -> bool:
    """Whether the name is unknown, neutral or an envelope's, as `ObjectData` and `_source` are."""
    bare = re.sub("(?i:^_?source$|data|records?)(?![a-z])", " ", step)
    return Heading(bare).kinds <= _SAYS_NOTHING


def _unwrapped(name: str, wrappers: set[str]) -> str:
    depth = len(list(takewhile(wrappers.__contains__, holders_of(name))))
    return "/".join(steps_of(name)[depth:])


def _shared_start(names: list[str]) -> str:
    """An unknown word that many names open with, such as `pbcore`."""
    coded = {name[:3] for name in names if re.match(_GROUP_CODE, name) and not is_known(name[:3])}
    if len(coded) > _FEWEST and sum(name[:3] in coded for name in names) >= len(names) * 0.6:
        return f"(?:^|(?<=/))(?={'|'.join(sorted(coded))}){_GROUP_CODE}"
    starts = (found[0].lower() for found in map(_FIRST_WORD, names) if found)
    word = _commonest_unknown(starts, len(names) * 0.5)
    return word and rf"(?:^|(?<=/))(?i:{word})(?:[_.:-]|(?=[A-Z]))"


def _shared_ending(names: list[str]) -> str:
    """A short mark of a field's type that many names end with, such as `_tab` or `_ssim`."""
    endings = (found[0] for found in map(_SHORT_ENDING, names) if found)
    word = _commonest_unknown(endings, len(names) * 0.25)
    return word and f"{word}$"


def _commonest_unknown(words: Iterable[str], least: float) -> str:
    counts = Counter(word for word in sorted(words) if Heading(word).kinds <= {""})
    return next((word for word, n in counts.most_common(1) if n >= max(_FEWEST, least)), "")


def _name_of_the_things(names: list[str]) -> str:
    """In a list with no plain title, the word of `mural_name` that `mural_type` has too."""
    if any(map(_names_a_title, names)):
        return ""
    title = next((name for name in names if Heading(name).meaning.role == "title"), "")
    stem = found[1].lower() if (found := _NAME_OF(title)) else ""
    is_shared = stem and sum(name.lower().startswith(stem) for name in names) > 1
    return f"(?i)^{re.escape(stem)}[_ .-]?" if is_shared else ""
