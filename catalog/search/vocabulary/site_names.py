"""Which of a group's terms are worth a search. Authority files also list titles and notes."""

import re

from catalog.search.vocabulary.entries import term_key
from catalog.text.folding import fold

_NOTE = re.compile(r"\s*[(（][^()（）]*[)）]$")
# A rare character spelt out from its parts, as in 道[辰*殳], or one that could not be read.
_UNWRITTEN = re.compile(r"\[.*[-+*/@].*\]|[□?？\ufffd]")
_FORMS_OF_ADDRESS = (
    "大師|法師|禪師|律師|國師|祖師|和尚|和上|上人|長老|尊者|菩薩|大士|比丘|比丘尼|沙門|頭陀"
    "|居士|先生|道人|道者|山人|真人|老人|處士|夫人|夫子"
)
_RANKS = (
    "皇帝|皇后|太后|皇太后|太上皇|太子|公主|貴妃|大王|太師|太傅|太保|少師|少傅|少保|太尉|司徒|司空"
    "|丞相|宰相|相國|尚書|侍郎|學士|大學士|將軍|大將軍|上?柱國|(?:金紫|銀青)?光祿大夫"
)
_POSTHUMOUS = (
    "[文武忠孝恭肅敬莊簡靖懿獻憲宣昭穆康惠襄毅烈節愍敏貞正端定成安景元清介恪勤僖裕壯義懷哀]"
)
# Anyone may be called so, even where a file has only one who is.
_NOBODY = re.compile(fold(f"{_FORMS_OF_ADDRESS}|{_RANKS}|[亡佚失闕無]名氏?|不詳|[^a-z]氏"))
# Some people have such a name of their own, and then it is their heading.
_TITLE = re.compile(
    fold(
        f"{_POSTHUMOUS}{{2}}[公侯王]?|{_POSTHUMOUS}{{1,2}}(?:皇?帝|皇后)|[太高世中][祖宗]"
        f"|{_POSTHUMOUS}宗|[仁英神哲徽欽真理德玄代高]宗|[^a-z](?:公|師|法師|律師)|[後少末廢][主帝]"
    )
)


def keyed_terms(terms: str, *, is_person: bool) -> dict[str, tuple[str, bool]]:
    """By key: the term's first spelling, and whether it is the heading."""
    found: dict[str, tuple[str, bool]] = {}
    for place, written in enumerate(terms.split("\n")):
        term = _NOTE.sub("", written) if is_person else written
        key = term_key(term)
        if key and (not is_person or _is_telling(term, key, is_heading=place == 0)):
            found.setdefault(key, (term, place == 0))
    return found


def _is_telling(name: str, key: str, *, is_heading: bool) -> bool:
    if len(key) < 2 or key.isdecimal() or _UNWRITTEN.search(name) or _NOBODY.fullmatch(key):
        return False
    return is_heading or not _TITLE.fullmatch(key)
