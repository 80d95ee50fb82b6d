"""The form in which a title is filed: no case, accents, punctuation or article, and its numbers
written so that they compare by value. Han characters stay as catalogued."""

import re
import unicodedata

from catalog.text.folding import CharacterTable, fold_character, with_kana_composed
from catalog.text.numerals import CHINESE_DIGITS, number

# Sorts before digits and letters, so that Latin titles are filed word by word.
_WORD_GAP = "#"
_PUNCTUATION = "|"

_ARTICLE = re.compile(r"[ |]*(?:the|an?) [ |]*(?=[a-z0-9])")
_THOUSANDS_COMMA = re.compile(r",(?<=[0-9],)(?=[0-9]{3}(?![0-9]))")
_BETWEEN_WORDS = re.compile(r"[ |](?<=[a-z].)(?:(?<= )|\|* )[ |]*(?=[a-z])")

_FORMAL_NUMERALS = str.maketrans(
    "壹貳贰參叁参肆伍陸陆柒捌玖拾佰仟", "一二二三三三四五六六七八九十百千"
)
_FORMAL = "".join(map(chr, _FORMAL_NUMERALS))
_PLAIN = f"{CHINESE_DIGITS}十百千廿卄卅卌"
_PARTS = "上中下"
# It opens with one character set, so that `re` skips quickly to a numeral.
_NUMBER = re.compile(
    f"[0-9{_PLAIN}{_FORMAL}{_PARTS}元正]"
    f"(?:(?<=[0-9])[0-9]+|(?<=[{_PLAIN}])[{_PLAIN}萬万]+|(?<=[{_FORMAL}])[{_FORMAL}]+)?"
)
# A Han numeral is a number beside one of these, or at the end of a phrase. In 唐三彩 it is not.
_VOLUMES = frozenset("卷巻冊册集輯辑編编篇函")
_BEFORE_A_NUMBER = _VOLUMES | frozenset("第之其號号圖图")
_AFTER_A_NUMBER = _VOLUMES | frozenset("年月日號号期回章屆届幅開开頁页版世")
_ENDS = frozenset(("", " ", _PUNCTUATION))


def filing_form(title: str) -> str:
    text = _THOUSANDS_COMMA.sub("", title) if "," in title else title
    text = with_kana_composed(text).translate(_PLAIN_FORMS)
    if article := _ARTICLE.match(text):
        text = text[article.end() :]
    text = _NUMBER.sub(_filed_number, text.lstrip(" |"))
    return _BETWEEN_WORDS.sub(_WORD_GAP, text).replace(" ", "").replace(_PUNCTUATION, "")


def _plain_form(character: str) -> str:
    return "".join(map(_plain_part, unicodedata.normalize("NFKC", character)))


def _plain_part(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Lo" or character in CHINESE_DIGITS:
        return character
    if category == "Nd":
        return str(unicodedata.digit(character))
    if character.isspace():
        return " "
    if category[0] in "PS" or category == "Cc":
        return _PUNCTUATION
    # Wade-Giles writes its apostrophe with these.
    return "" if character in "ʻʼʽʹ" else fold_character(character)


_PLAIN_FORMS = CharacterTable(_plain_form)


def _filed_number(found: re.Match[str]) -> str:
    numeral, (start, end) = found[0], found.span()
    if numeral.isascii():
        return _by_value(numeral)
    before, after = found.string[start - 1 : start], found.string[end : end + 1]
    if not (value := _value_in_context(before, numeral, after)):
        return numeral
    # A reader looks for 十二月令圖 under 十.
    return ("" if start else numeral[0]) + _by_value(str(value))


def _value_in_context(before: str, numeral: str, after: str) -> int:
    """0 if it is no number here."""
    if not before:
        is_counted = len(numeral) > 1 and numeral[0] in _PLAIN and after in _AFTER_A_NUMBER
        return _value(numeral) if is_counted else 0
    stands_alone = before in _ENDS and after in _ENDS
    if numeral in "元正":
        return int(after == "月" or numeral + after == "元年")
    if numeral in _PARTS:
        is_part = stands_alone or after in _VOLUMES or (before in _VOLUMES and after in _ENDS)
        return _PARTS.index(numeral) + 1 if is_part else 0
    if numeral[0] in _FORMAL:
        is_number = stands_alone or before in _BEFORE_A_NUMBER or after in _VOLUMES
        return _value(numeral.translate(_FORMAL_NUMERALS)) if is_number else 0
    # 張大千 ends in no number.
    ends_a_phrase = after in _ENDS and numeral not in ("百", "千")
    is_number = before in _BEFORE_A_NUMBER or after in _AFTER_A_NUMBER or ends_a_phrase
    return _value(numeral) if is_number else 0


def _value(numeral: str) -> int:
    """Old books write 卷百二十 for 卷一百二十."""
    return number(("一" if numeral[0] in "百千" else "") + numeral.replace("萬", "万"))


def _by_value(digits: str) -> str:
    """Its length comes first, as a 9 for each nine digits and then a digit for the rest."""
    digits = digits.lstrip("0")
    nines, rest = divmod(len(digits), 9)
    return f"{'9' * nines}{rest}{digits}"
