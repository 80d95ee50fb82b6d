"""Reads what a field holds from its name and its parents', by the words of `vocabulary.toml`.

The last telling word is the head, and says what the field holds. The others say whose it is.
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

from catalog.dublin_core import ELEMENTS
from catalog.text.folding import key_of
from importers.rows.nodes import steps_of

# Ranks of how surely a field is the object's own title, date or number. The lowest rank wins.
OWN, GENERIC, VARIANT, QUALIFIED = range(4)

PEOPLE = ("creator", "contributor")
_RECORD_KEYS = ("link", "image", "latitude", "longitude", "point")
_HEAD_KINDS = (*ELEMENTS, *_RECORD_KEYS, "other_title", "name", "code")
_HAN = re.compile("[\u3400-\u9fff]")
_KANA = re.compile("[\u3041-\u30ff]")
_NAMES_A_PERSON = re.compile("(?:人|者|員|姓名|氏名)$").search
_LATIN_WORD = re.compile(r"[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
_RUN = re.compile(r"([\0-\x7f]+)|[^\W\0-\x7f]+")
_PLURAL = re.compile(r"(?<=ss|ch)es$|(?<=[a-z]{2}[a-rt-z])s$")
_LONGEST_WORD = 24
_LONGEST_HAN_WORD = 8
_LONGEST_PHRASE = 3
_SHORT_PARTS = ("id", "no", "of", "by")


class Word(NamedTuple):
    # The name of the word's table in the vocabulary, or "" for a word that it lacks.
    kind: str
    label: str


class Meaning(NamedTuple):
    # An element, a key of [record], a reason of [[unmapped]], or "" if the name does not say.
    role: str
    label: str = ""
    rank: int = OWN


class Heading:
    def __init__(self, name: str) -> None:
        # These two steps only say how a value is written within its cell.
        self.steps = [step for step in steps_of(name) if step not in ("@item", "@text")] or [name]
        self.words = [word for step in self.steps for word in _words_in(step)]
        self.kinds = {word.kind for word in self.words}
        self._heads = [word for word in self.words if word.kind in _HEAD_KINDS]
        han = _HAN.findall(self.steps[-1])
        self.is_chinese = bool(han) and not _KANA.search(self.steps[-1])
        # Japanese, with enough Han characters for a reader of Chinese.
        self.is_japanese = len(han) > 1 and not self.is_chinese

    @property
    def is_known(self) -> bool:
        is_plain = bool(self._heads) and self.kinds.isdisjoint(("coverage", "source"))
        return all(is_known(step, with_modifiers=is_plain) for step in self.steps)

    def has(self, *labels: str) -> bool:
        """Whether any known word of the name has one of these labels in the vocabulary."""
        return any(word.label in labels for word in self.words if word.kind)

    @property
    def _is_private(self) -> bool:
        is_number = bool(self._heads) and self._heads[-1].kind in ("code", "identifier")
        is_wrapped = "intake" not in {word.kind for word in _words_in(self.steps[-1])}
        is_wrapped &= self.steps[0].lower() in ("data", "record")
        # 捐贈品名 is a thing's name, though "donor title" is a person's.
        if self.is_chinese and len(self.steps) == 1 and self.words[-1].kind == "title":
            return False
        is_of_intake = "intake" in self.kinds and not (is_number or is_wrapped)
        # 典藏日期, 收藏來源 and 館藏地點 tell when and how it came, and where it is kept.
        is_of_intake |= any(
            first.label == "典藏" and second.kind in ("date", "source", "coverage")
            for first, second in pairwise(self.words)
        )
        return is_of_intake or bool(self.kinds & {"party", "private", "note", "closed"})

    @property
    def meaning(self) -> Meaning:
        if self._is_private:
            return Meaning("internal")
        if "machine" in self.kinds or self.steps[0].lower() in ("@context", "@type", "@xmlns"):
            return Meaning("not-dc")
        if not self._heads or self._ends_unknown:
            return self._of_no_head_word()
        *others, head = self._heads
        if head.kind in _RECORD_KEYS:
            return self._of_a_record_key(head, others)
        if head.kind == "type" and others and others[-1].kind == "rights":
            return Meaning("rights", self.label() if self.is_chinese else others[-1].label)
        if head.kind == "code":
            return self._of_a_code(others)
        is_vague = head.kind in ("name", "title") or head.label == "內文"
        telling = [word for word in others if word.kind not in ("name", "title", "other_title")]
        # 照片名稱 is a photograph's title, unless its values are names of files.
        is_a_pictures = head.kind != "description" and len(self.steps) == 1
        if is_vague and is_a_pictures and [word.kind for word in telling] == ["image"]:
            return Meaning("title", self.label(), QUALIFIED)
        if is_vague and telling:
            return self._of_an_element(telling[-1], telling[:-1])
        if head.kind in ("name", "title", "other_title"):
            return self._of_a_title(head)
        return self._of_an_element(head, others)

    @property
    def _ends_unknown(self) -> bool:
        """Whether the name ends in an unknown word or a person, as 作者年齡 and artist/mood do."""
        bare = re.sub(r"[(（\[].*", "", self.steps[-1]) or self.steps[-1]
        words = [word for word in _words_in(bare) if word.kind not in ("neutral", "variant")]
        return bool(words) and words[-1].kind in ("", "person")

    @property
    def _is_of_a_photograph(self) -> bool:
        return bool(re.search("(?i)photo|照片|相片|写真", self.steps[-1]))

    def _of_no_head_word(self) -> Meaning:
        if "image" in self.kinds and not self.kinds & {*PEOPLE, "person"}:
            return Meaning("image", rank=QUALIFIED)
        if self.kinds & {*PEOPLE, "person"}:
            is_shown = self.is_chinese and bool(self.kinds & set(PEOPLE))
            return Meaning("description", self.label()) if is_shown else Meaning("other-subject")
        if self.kinds & {"open", "status"} or self.has("典藏"):
            return Meaning("internal")
        if [word.label for word in self.words] == ["其他"] and self.steps[-1].lower().startswith(
            "alt"
        ):
            return Meaning("title", "其他題名", VARIANT)
        if self.kinds - {"neutral", "variant", "start", "end"} == {"making"}:
            return Meaning("date", self.label(), GENERIC)
        if _NAMES_A_PERSON(self.steps[-1]):
            return Meaning("internal", rank=QUALIFIED)
        if self._heads and self._heads[-1].kind in ("description", "format", "subject", "rights"):
            return Meaning(self._heads[-1].kind, self.label(), QUALIFIED)
        return Meaning("", self.label())

    def _of_a_record_key(self, head: Word, others: Sequence[Word]) -> Meaning:
        kinds = {word.kind for word in others}
        if kinds & {*PEOPLE}:
            return Meaning("other-subject")
        if head.kind == "link" and (named := kinds & {"image", "rights", "relation"}):
            return Meaning(min(named), self.label())
        return Meaning(head.kind, self.label(), QUALIFIED if "" in self.kinds else OWN)

    def _of_a_code(self, others: Sequence[Word]) -> Meaning:
        if self.has("冊次", "期別", "卷次"):
            return Meaning(
                "description", self.steps[-1] if _HAN.search(self.steps[-1]) else others[-1].label
            )
        own = [w for w in others if w.kind in ("code", "identifier") or w.label == "所屬典藏"]
        if len(own) < len(others) or "person" in self.kinds:
            return Meaning("not-dc")
        label = self.label() if self.is_chinese else "登錄號" if self.has("登錄") else "編號"
        if "" in self.kinds:
            return Meaning("identifier", label, QUALIFIED)
        return Meaning("identifier", label, GENERIC if self.has("代碼") else OWN)

    def _of_a_title(self, head: Word) -> Meaning:
        is_a_persons = any(_NAMES_A_PERSON(re.sub("名[稱称]?$", "", step)) for step in self.steps)
        is_a_persons |= self.steps[-1].endswith(("姓名", "氏名"))
        if "person" in self.kinds or (head.kind == "name" and "" in self.kinds and is_a_persons):
            return Meaning("internal", rank=QUALIFIED)
        if self.kinds & {"", "making", "party", "private", "intake"}:
            return Meaning("title", self.label(), QUALIFIED)
        if "other_title" in self.kinds or self.has("英文", "日文", "讀音", "其他", "原文"):
            return Meaning("title", self.label(), VARIANT)
        return Meaning("title", self.label(), GENERIC if head.kind == "name" else OWN)

    def _of_an_element(self, head: Word, others: Sequence[Word]) -> Meaning:
        about = {word.kind for word in others} - {head.kind, "name"}
        if head.kind == "description" and "rights" in about:
            return Meaning("rights", self.label())
        if head.kind == "date" and any(word.label in ("描述", "期別") for word in others):
            # As in "contents date" and "issue date".
            about -= {"description"}
        is_of_a_file = "image" in about and head.kind in ("format", "type", "description", "date")
        is_of_a_file &= not (head.kind == "date" and self._is_of_a_photograph)
        if head.kind not in ELEMENTS or (is_of_a_file and not self.is_chinese):
            return Meaning("image" if head.kind == "image" else "not-dc")
        if head.kind in PEOPLE and "image" in about and len(self.steps) > 1:
            return Meaning("other-subject")
        if head.kind == "date" and self.kinds & {"open", "status"}:
            return Meaning("internal")
        if "person" in self.kinds or (about & {*PEOPLE} and head.kind not in PEOPLE):
            return self._of_a_personal_detail(head)
        if head.kind in ("type", "language") and about & {"title", "date", "code", "identifier"}:
            return Meaning("not-dc")
        # A photograph's date and place are the record's own.
        plain = {"date", "coverage", "link", *(["image"] if self._is_of_a_photograph else [])}
        if head.kind in ("date", "coverage", "type") and about - plain:
            element = "format" if head.kind == "type" and "format" in about else "description"
            return Meaning(element, self.label())
        is_narrowed = "" in self.kinds or (head.kind == "identifier" and self.has("其他", "原文"))
        return Meaning(head.kind, self.label(), QUALIFIED if is_narrowed else OWN)

    def _of_a_personal_detail(self, head: Word) -> Meaning:
        if self.has("地址"):
            return Meaning("internal")
        is_a_makers = bool(self.kinds & {*PEOPLE})
        if is_a_makers and (head.kind == "description" or self.is_chinese):
            return Meaning("description", self.label())
        return Meaning("other-subject")

    def label(self) -> str:
        """The label to show: a Chinese heading as written, and any other from its known words."""
        last = self.steps[-1]
        if self.is_chinese:
            last = re.sub(r"[(（][A-Za-z ]{5,}[)）]|^[A-Za-z_.:@ ]{3,}|[\s_*:：]", "", last)
            # The number of a column in a series, as in 作者2.
            last = re.sub(r"(?<=[\u3400-\u9fff]{2})[1-9１-９]$", "", last)
            is_vague = all(word.kind in ("name", "code", "date") for word in _words_in(last))
            parent = self.steps[-2] if len(self.steps) > 1 else ""
            needs_parent = is_vague or bool(self.kinds & {*PEOPLE})
            return parent + last if needs_parent and _HAN.search(parent) else last
        said = [word for word in self.words if word.kind in (*_HEAD_KINDS, "making", "variant")]
        if any(word.kind in ELEMENTS or word.kind == "other_title" for word in said):
            said = [word for word in said if word.kind not in ("name", "link")]
        if any(word.kind in ELEMENTS and word.label != "內文" for word in said[:-1]):
            said = [word for word in said if word.label != "內文"]
        if said and said[-1].kind == "rights":
            said = [word for word in said if word.kind in ("rights", "image", "variant")]
        if len(said) > 1 and "date" in self.kinds:
            said = [word for word in said if word.label not in ("描述", "期別")]
        # Of two words of one kind, as in addresses/cityName, the later is the more exact.
        latest = {word.kind: word for word in said}.values()
        order = {"variant": 0, "making": 1}
        return "".join(word.label for word in sorted(latest, key=lambda w: order.get(w.kind, 2)))


@lru_cache(maxsize=4096)
def _words_in(step: str) -> tuple[Word, ...]:
    """The words of a name, with the head last as in Chinese: "date of birth" gives birth, date."""
    words: list[Word] = []
    for run in _RUN.finditer(unicodedata.normalize("NFKC", step)):
        words += _latin_words(run[0]) if run[1] else reversed(list(_han_words_backwards(run[0])))
    return tuple(words)


@lru_cache(maxsize=4096)
def is_known(step: str, *, with_modifiers: bool = False) -> bool:
    """Whether the vocabulary has every word of the name. Han words may overlap, as in 典藏品."""
    harmless = _QUALIFIERS_AND_MODIFIERS if with_modifiers else _QUALIFIERS
    for run in _RUN.finditer(unicodedata.normalize("NFKC", step)):
        text = run[0]
        if run[1]:
            # Two letters are a code for a language or a table, and cannot say that it is secret.
            known = [
                bool(word.kind) or word.label in harmless or len(word.label) <= 2
                for word in _latin_words(text)
            ]
        else:
            known = [False] * len(text)
            for start, length in product(range(len(text)), range(1, _LONGEST_HAN_WORD + 1)):
                word = text[start : start + length]
                if key_of(word) in _VOCABULARY or key_of(word) in harmless:
                    known[start : start + length] = [True] * len(word)
        if not all(known):
            return False
    return True


def _latin_words(text: str) -> list[Word]:
    parts = [part for word in _LATIN_WORD.findall(text) for part in _parts_of(word.lower())]
    words: list[Word] = []
    head: list[Word] = []
    while parts:
        phrases = ("_".join(map(_singular, parts[:n])) for n in range(_LONGEST_PHRASE, 1, -1))
        phrase = next((each for each in phrases if each in _VOCABULARY), parts[0])
        del parts[: phrase.count("_") + 1]
        if phrase == "of":
            head, words = words + head, []
        elif len(phrase) > 1:
            words.append(_VOCABULARY.get(phrase, Word("", phrase)))
    return words + head


def _parts_of(word: str) -> list[str]:
    """Splits words that are run together, as in "objectid", and makes each one singular."""
    if parts := _known_parts(word):
        return parts
    ending = re.fullmatch("(.{3,})(name|title|url|phone|email)", word)
    return list(ending.groups()) if ending else [_singular(word)]


@lru_cache(maxsize=4096)
def _known_parts(word: str) -> list[str]:
    if known := [each for each in (word, _singular(word)) if each in _SPELLINGS]:
        return known[:1]
    for at in range(len(word) - 2, 2, -1) if len(word) <= _LONGEST_WORD else ():
        first, rest = _singular(word[:at]), word[at:]
        is_word = first in _SPELLINGS and (len(rest) > 2 or rest in _SHORT_PARTS)
        if is_word and (others := _known_parts(rest)):
            return [first, *others]
        if is_word and rest.startswith("of") and (others := _known_parts(rest[2:])):
            return [first, "of", *others]
    return []


def _singular(word: str) -> str:
    return _PLURAL.sub("", re.sub("ies$", "y", word)) if word != "series" else word


def _han_words_backwards(text: str) -> Iterator[Word]:
    end = len(text)
    while end:
        shortest = 1 if end == len(text) or text[end - 1] in "與及或の" else 2
        starts = range(max(0, end - _LONGEST_WORD), end - shortest + 1)
        start = next((at for at in starts if key_of(text[at:end]) in _VOCABULARY), None)
        if start is None:
            end -= 1
            yield Word("", text[end])
        else:
            yield _VOCABULARY[key_of(text[start:end])]
            end = start


def _spellings(word: str) -> tuple[str, ...]:
    if "_" not in word:
        return (key_of(word),)
    return "_".join(map(_singular, word.split("_"))), word.replace("_", "")


_TABLES = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
_QUALIFIERS, _MODIFIERS = (
    {_singular(key_of(word)) for word in _TABLES.pop(table)[""].split()}
    for table in ("qualifier", "modifier")
)
_QUALIFIERS_AND_MODIFIERS = _QUALIFIERS | _MODIFIERS
_VOCABULARY = {
    spelling: Word(kind, label)
    for kind, labels in _TABLES.items()
    for label, others in labels.items()
    for word in (*label.split(), *others.split())
    for spelling in _spellings(word)
}
# The words that a run-together name may be made of. A short qualifier would match by chance.
_SPELLINGS = {*_VOCABULARY, *(word for word in _QUALIFIERS_AND_MODIFIERS if len(word) > 3)}
