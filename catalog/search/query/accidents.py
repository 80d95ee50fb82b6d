"""Tells a word from characters that only happen to be neighbours, or are part of another word.

The index knows no words, so this reads a sample of the matches for the runs that mislead.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, lru_cache
from itertools import accumulate, chain, takewhile, zip_longest

from catalog.derived.patterns import compiled
from catalog.derived.people.known import PLAIN_SURNAME, SURNAME, is_body
from catalog.derived.periods.timeline import period_called
from catalog.search.clauses import Combined, DisMax, PhraseQuery
from catalog.search.documents.schema import NAMING_ELEMENTS
from catalog.search.query.evidence import Context, Evidence
from catalog.search.query.meanings import (
    Meaning,
    Words,
    changed,
    clause_of,
    elements_of,
    leaves_of,
    named_clause,
)
from catalog.search.query.segmentation import PEOPLE, Tokens, cheapest
from catalog.search.vocabulary.lexicon import Lexicon, dictionary
from catalog.search.vocabulary.shipped import Entry, entries
from catalog.text.folding import fold
from catalog.text.tokens import PAUSE, Phrase, is_word, tokens_of

_REACH = 4
_MOST_RUNS = 8
# A longer word is hardly ever part of another by chance.
_LONGEST_AT_RISK = 2
# Where two cuts cost the same, the one that keeps the word stands.
_TIE_MARGIN = 0.01
# A name followed by one of these is still that name: 三重區, 法國人.
_OF_A_NAME = frozenset(fold("市縣區鄉鎮村里州廳郡府省城港灣島山溪河江湖潭站廟宮寺人族語文話式史"))
# 金門街 is not in 金門.
_STREET = compiled("[東西南北]?[街路]")
_AFTER_A_NAME = compiled("先生|女士|小姐|老師|教授|醫師|校長|博士|將軍|夫人|法師|牧師")
_ADDRESSES = ("先生", "女士", "老師")
_PERSONAL_ELEMENTS = ("creator", "contributor")
# A lexicon without the site's terms, which would cost a query for every context.
_GENERAL = Lexicon()


def as_whole_word(words: Words, evidence: Evidence, *, is_name: bool) -> Words:
    """Ranks a typed word last where it stands by chance: 日本 in 十五日本府."""
    if any(map(is_word, words.phrase.tokens)):
        return words
    found: dict[Tokens, bool] = {}
    # What the first round's accidents hid shows in the second.
    for _round in range(2):
        contexts = Counter(map(_around, evidence.best_contexts(words)))
        misled = 0
        for (before, after), count in contexts.most_common():
            run, is_compound = _misleading(before, words.phrase.tokens, after, is_name)
            misled += count * bool(run)
            if run and len(found) < _MOST_RUNS:
                found[run] = is_compound
        accidents = tuple(run for run, is_compound in found.items() if not is_compound)
        words = replace(words, accidents=accidents, compounds=tuple(filter(found.get, found)))
        if misled * 2 <= contexts.total():
            break
    return words


def outside_other_words(meaning: Meaning, evidence: Evidence) -> Meaning:
    """Keeps its short inferred words from matching in other words and names: 玉 in 溫美玉."""
    leaves = [each for each in leaves_of(meaning) if isinstance(each, Words)]
    if not (at_risk := [each for each in leaves if _is_at_risk(each)]):
        return meaning
    # A record that has the typed word matches anyway, and would only fill the sample.
    typed = [named_clause(each) for each in leaves[:1] if not each.is_inferred]
    among = Combined((DisMax(tuple(map(clause_of, at_risk))),), must_not=tuple(typed))
    found: Counter[tuple[Phrase, PhraseQuery]] = Counter()
    kinds = {each.phrase: each.kind for each in at_risk}
    for context in evidence.varied_contexts(at_risk, among):
        before, after = _around(context)
        phrase, in_names = context.phrase, context.element in _PERSONAL_ELEMENTS
        if run := _other_word(before, phrase.tokens, after, kinds[phrase], in_names):
            found[phrase, PhraseQuery((context.element,), run)] += 1
    seen = [each for each, _count in found.most_common()]
    # A name is rare, and so is easily missing from the sample.
    names = (_names_around(each, evidence) for each in at_risk)
    in_turn = filter(None, chain.from_iterable(zip_longest(seen, *names)))
    commonest = evidence.allowed([*dict.fromkeys(in_turn)])

    def guarded(words: Words) -> Words:
        runs = tuple(run for phrase, run in commonest if phrase == words.phrase)
        return replace(words, excluded=runs, is_inferred=False) if words in at_risk else words

    return changed(meaning, guarded)


def _names_around(words: Words, evidence: Evidence) -> Iterator[tuple[Phrase, PhraseQuery]]:
    """The names that have the word in them: of the catalogue's people, and before 老師 or 先生."""
    phrase, key = words.phrase, "".join(words.phrase.tokens)
    fields = tuple(each for each in elements_of(words) if each in NAMING_ELEMENTS)
    if not key[1:] and words.kind != "object":
        yield from ((phrase, PhraseQuery(("title",), tokens_of(key + each))) for each in _ADDRESSES)
    for name in _known_names().get(key, ()) if "title" in fields else ():
        if _means_other(name, key, words.kind):
            yield phrase, PhraseQuery(("title",), tuple(name))
    # Only a character or a short name is part of someone else's name by chance.
    for name in (
        evidence.names_with(key) if fields and (words.kind in PEOPLE or not key[1:]) else ()
    ):
        if compiled(SURNAME).match(name) and not is_body(name):
            yield phrase, PhraseQuery(fields, tokens_of(name))


@cache
def _known_names() -> dict[str, list[str]]:
    """The shipped vocabulary's shortest names of people and places, by each of their characters."""
    names = {key for key, entry in entries().items() if entry.kind in ("person", "place")}
    found: dict[str, list[str]] = defaultdict(list)
    for name in sorted(
        (each for each in names if 1 < len(each) < 5 and not each.isascii()),
        key=lambda each: (len(each), each),
    ):
        for character in dict.fromkeys(name):
            if not any(shorter in name for shorter in found[character]):
                found[character].append(name)
    return dict(found)


def _is_at_risk(words: Words) -> bool:
    tokens = words.phrase.tokens
    return words.is_inferred and len(tokens) <= _LONGEST_AT_RISK and not any(map(is_word, tokens))


def _around(context: Context) -> tuple[Tokens, Tokens]:
    # A stand-in for the match keeps the punctuation beside it. A space ends a word too.
    before, after = context.before.rpartition(" ")[2], context.after.partition(" ")[0]
    left = takewhile(PAUSE.__ne__, tokens_of(before + "一")[-2::-1][:_REACH])
    right = takewhile(PAUSE.__ne__, tokens_of("一" + after)[1:][:_REACH])
    return tuple(left)[::-1], tuple(right)


@lru_cache(maxsize=4096)
def _other_word(before: Tokens, word: Tokens, after: Tokens, kind: str, in_names: bool) -> Tokens:
    """The word or name of another meaning that the word is part of here, if there is one."""
    if person := _personal_name(before, word, after, kind in PEOPLE, in_names):
        return person
    is_name = kind in (*PEOPLE, "place")
    whole, start, end = before + word + after, len(before), len(before) + len(word)
    run, is_compound = _misleading(before, word, after, is_name)
    if is_name and is_compound:
        return run
    first, last = _enclosing(whole, start, end)
    if run and not is_compound:
        # Both characters belong to other words. In 青玉彫, 玉彫 is as good a word as 青玉.
        return run if first < start and end < last else ()
    key, longer = "".join(word), "".join(whole[first:last])
    is_one_word = not any(first < cut < last for cut in _cuts(whole)[1])
    return (
        whole[first:last] if is_one_word and not is_name and _means_other(longer, key, kind) else ()
    )


def _personal_name(
    before: Tokens, word: Tokens, after: Tokens, is_name: bool, in_names: bool
) -> Tokens:
    """The name in which the word is someone's given name, or its end: 李大木, 溫美玉老師."""
    lead = before[len(word) - 3 :]
    is_full_name = is_name and compiled(PLAIN_SURNAME).fullmatch(word[0])
    if is_full_name or not lead or not compiled(SURNAME).fullmatch(lead[0]):
        return ()
    is_addressed = _AFTER_A_NAME.match("".join(after)) is not None
    # A dynasty before a name is no surname: 宋東坡.
    is_plain = compiled(PLAIN_SURNAME).fullmatch(lead[0]) and not period_called(lead[0])
    is_alone = in_names and lead == before and not after
    return lead + word if is_alone or (is_plain if is_name else is_addressed) else ()


def _means_other(longer: str, key: str, kind: str) -> bool:
    """Whether the longer word is not about the shorter: 玉米 and 沙龍, unlike 玉璧 and 金魚."""
    entry, own = _GENERAL.entry(longer), _GENERAL.entry(key)
    if longer == key or (entry and key in (*entry.equivalents, *entry.narrower)):
        return False
    # 銅像 is a statue, 清水寺 a temple and 觀音菩薩 a bodhisattva, but 米南宮 is no palace.
    if (
        entry
        and longer.endswith(key)
        and (key[1:] or (kind == "object" and entry.kind != "person"))
    ):
        return False
    is_alike = dictionary().shares_a_sense(key, _english(own), longer, _english(entry))
    if period_called(longer) or (entry and entry.kind in ("person", "place")):
        return not (is_alike and (longer.endswith(key) or key[1:]))
    if key[1:] or is_alike:
        return False
    if is_alike is None and _GENERAL.is_name(longer):
        # The dictionary has 雲龍 only as a county.
        return bool(longer[2:]) or longer.startswith(key)
    rest = _GENERAL.entry(longer.replace(key, "", 1))
    # 龍虎 is both of them, and 銅錘 is made of the one.
    if own and rest and (own.kind == rest.kind or (own.kind, rest.kind) == ("material", "object")):
        return False
    return is_alike is not None


def _english(entry: Entry | None) -> str:
    return " ".join(each for each in entry.equivalents if each.isascii()) if entry else ""


def _enclosing(whole: Tokens, start: int, end: int) -> tuple[int, int]:
    """Where the words that the stretch lies in begin and end."""
    cuts = _cuts(whole)[1]
    return max(cut for cut in cuts if cut <= start), min(cut for cut in cuts if cut >= end)


@lru_cache(maxsize=4096)
def _cuts(tokens: Tokens) -> tuple[float, list[int]]:
    cost, words = cheapest(tokens, _GENERAL)
    return cost, [0, *accumulate(map(len, words))]


def _misleading(before: Tokens, word: Tokens, after: Tokens, is_name: bool) -> tuple[Tokens, bool]:
    """The shortest run that shows the word to be something else here, and whether it is a word."""
    if is_name and (street := _STREET.match("".join(after))):
        return word + after[: street.end()], True
    whole = before + word + after
    start, end = len(before), len(before) + len(word)
    cost, cuts = _cuts(whole)
    first, last = _enclosing(whole, start, end)
    if any(start < cut < end for cut in cuts):
        intact = sum(_cuts(part)[0] for part in (before, word, after))
        is_accident = (first, last) != (start, end) and cost + _TIE_MARGIN < intact
        return whole[max(first, start - 1) : end + (last > end)] * is_accident, False
    # Within one longer word. 鼻煙壺 is about 鼻煙, but 三重奏 is not about 三重.
    is_one_more = last - first == len(word) + 1
    is_compound = is_name and is_one_more and not (last > end and whole[end] in _OF_A_NAME)
    # Nor is 馬來西亞 in 西亞.
    longer = _GENERAL.entry("".join(whole[first:last])) if is_name and first < start else None
    return whole[first:last] * (is_compound or bool(longer and longer.kind == "place")), True
