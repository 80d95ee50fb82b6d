"""Reads what a field holds from its name and its parents', by the words of `vocabulary.toml`.

The last telling word is the head, and says what the field holds. The others say whose it is.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from catalog.dublin_core import ELEMENTS
from importers.drafting.words import Word, is_known, words_in
from importers.rows.nodes import steps_of

# Ranks of how surely a field is the object's own title, date or number. The lowest rank wins.
OWN, GENERIC, VARIANT, QUALIFIED = range(4)

PEOPLE = ("creator", "contributor")
_RECORD_KEYS = ("link", "image", "latitude", "longitude", "point")
_HEAD_KINDS = (*ELEMENTS, *_RECORD_KEYS, "other_title", "name", "code")
_HAN = re.compile("[\u3400-\u9fff]")
_KANA = re.compile("[\u3041-\u30ff]")
_NAMES_A_PERSON = re.compile("(?:人|者|員|姓名|氏名)$").search


class Meaning(NamedTuple):
    # An element, a key of [record], a reason of [[unmapped]], or "" if the name does not say.
    role: str
    label: str = ""
    rank: int = OWN


class Heading:
    def __init__(self, name: str) -> None:
        # These two steps only say how a value is written within its cell.
        self.steps = [step for step in steps_of(name) if step not in ("@item", "@text")] or [name]
        self.words = [word for step in self.steps for word in words_in(step)]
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
        is_wrapped = "intake" not in {word.kind for word in words_in(self.steps[-1])}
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
        words = [word for word in words_in(bare) if word.kind not in ("neutral", "variant")]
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
            is_vague = all(word.kind in ("name", "code", "date") for word in words_in(last))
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
