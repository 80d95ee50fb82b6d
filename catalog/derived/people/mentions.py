"""The people whom a record names, with their roles."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from catalog.content import Content
from catalog.derived.keywords import keywords
from catalog.derived.patterns import HAN, compiled, lazy_pattern
from catalog.derived.people.credits import FULL_NAME, Life, credits_in, may_be_a_name
from catalog.derived.people.known import (
    NOTE,
    PLAIN_SURNAME,
    SURNAME,
    famous_called,
    is_body,
    usual_spelling,
    well_known,
)
from catalog.derived.people.spelling import spelling_of
from catalog.derived.people.titles import LONGEST_TITLE, Named, people_in_title
from catalog.derived.years.own_dates import own_dates
from catalog.derived.years.spans import Span
from catalog.support.caching import bounded_cache
from catalog.text.folding import fold, key_of

Role = Literal["maker", "contributor", "subject"]

# For one record. Makers are kept first.
MOST_MENTIONS = 200


class Mention(NamedTuple):
    """A place in a record that names somebody, or may."""

    # As the record has it, without role or dates. Empty if it is a name only where `readings` says.
    name: str
    role: Role
    # The element of the line that it stands in.
    element: str
    # Other ways to read it, the likeliest first. One is taken if the site knows such a person.
    readings: tuple[str, ...] = ()
    # Years in which the person was alive at some time, by the words beside the name.
    alive: Span | None = None
    # The years of the record. The person had been born by their end, and may have lived in them.
    dated: Span | None = None
    # The years of birth and death that stand beside the name.
    life: Life = (None, None)
    # Whether it is plainly an organisation or a kiln, which no authority of people can identify.
    is_body: bool = False


_ROLES: dict[str, Role] = {"creator": "maker", "contributor": "contributor", "subject": "subject"}
_ORDER = {role: place for place, role in enumerate(_ROLES.values())}

# Labels of lines that tell something of a person, and hold no name.
_OF_A_PERSON = compiled(
    "國籍|籍貫|生卒|[生卒]年|生平|簡介|小傳|職[稱業]|身[分份]|角色|性別|朝代|年代|著作方式|[類型][別型]|"
    "nationality|biograph|gender|^role$|dates?$"
)
_OF_SUBJECTS = compiled(
    "人名|人物(?!畫)|相關人|像主|傳主|被攝|影中人|收[信件文][人者]|受文者|上款|"
    "person|people|sitter|depicted|recipient|addressee"
)
# A creator's line may be labelled 人名 or "personal name", and is still the creator's.
_JUST_A_NAME = compiled("(?!相關|related).*(?:人名|姓名|name)")
_OF_HELPERS = compiled(
    "捐[贈助]|[寄致]贈|贈[送與]|提供|[收舊典]藏[者人家]|持有|所有[人者]|委託|贊助|編目|建檔|數位化|"
    "donor|donated|owner|sponsor|funder|lender|cataloge?u?er"
)
_OF_BODIES = compiled("窯|單位|機[關構]|團體|公司|廠|corporate|organi[sz]ation|kiln")

_LIKE_A_NAME = compiled(
    f"{SURNAME}{HAN}{{2}}(?<![市縣區鄉鎮村里路街寺廟宮局部會社類科屬器])|{HAN}{{2,4}}(?:居士|山人|[法禪]師)"
)
_NOTE = lazy_pattern(NOTE)
_INVERTED = lazy_pattern(r"([^\W\d][^,\d\u2e80-\uffff]*), ?([^\W\d][^,\d\u2e80-\uffff]*)")
_SUFFIX = lazy_pattern(r" ?,? (?:Jr|Sr|II|III)\.?$")


def mentions_of(content: Content) -> tuple[Mention, ...]:
    """Each name of the record once in each of its roles, with the makers first."""
    found: list[Mention] = []
    title = ""
    for element, label, value in content.lines:
        if element in _ROLES:
            found += _in_line(element, label, value)
        elif not title and element == "title":
            title = value
    if not title.isascii() and (named := people_in_title(title[:LONGEST_TITLE])):
        found = _with_those_of_the_title(found, named)
    if not found:
        return ()
    if len(found) > 1:
        once: dict[object, Mention] = {}
        for each in sorted(found, key=lambda each: _ORDER[each.role]):
            once.setdefault((name_key(each.name) or each.readings, each.role), each)
        found = list(once.values())[:MOST_MENTIONS]
    if content.years and (spans := own_dates(content)[1]):
        dated = spans[0][0], spans[-1][1]
        found = [each._replace(dated=dated) for each in found]
    return tuple(found)


def makers_named(typed: str) -> tuple[str, ...]:
    """The plain names in a creator's keyword, as a record's makers would have them."""
    return tuple(each.name for each in _credited(typed, "maker", "creator") if each.role == "maker")


def _with_those_of_the_title(found: list[Mention], named: tuple[Named, ...]) -> list[Mention]:
    credited = {_person(each.name) for each in found if each.role == "maker" and not each.is_body}
    for name, is_maker, alive, readings in named:
        if credited and _person(name) in credited:
            # The title may tell when the creator lived.
            key = name_key(name)
            found = [
                each._replace(alive=each.alive or alive) if name_key(each.name) == key else each
                for each in found
            ]
        else:
            # Where the catalogue names the maker, another name is of the work that was copied.
            role: Role = "maker" if is_maker and not credited else "subject"
            found.append(Mention(name, role, "title", readings, alive))
    return found


def _person(name: str) -> str:
    key = name_key(name)
    return famous.heading if (famous := famous_called(key)) else key


@bounded_cache
def _in_line(element: str, label: str, value: str) -> tuple[Mention, ...]:
    label, role = fold(label), _ROLES[element]
    if _OF_A_PERSON.search(label):
        return ()
    names_people = _OF_SUBJECTS.search(label) is not None
    if element == "subject":
        if not names_people:
            return tuple(e for word in keywords(element, value) for e in _in_keyword(word))
    elif names_people and not _JUST_A_NAME.match(label):
        role = "subject"
    elif _OF_HELPERS.search(label):
        role = "contributor"
    listed = keywords("creator", _NOTE.sub("\n", value))
    found = [e for word in listed for e in _credited(word, role, element)]
    if element == "subject":
        # 人物 also labels kinds of figure, such as 仕女.
        found = [e for e in found if fold("人物") != label or may_be_a_name(e.name)]
    return tuple(e._replace(is_body=True) for e in found) if _OF_BODIES.search(label) else (*found,)


def _credited(keyword: str, role: Role, element: str) -> Iterator[Mention]:
    for name, dynasty, life, is_imitated in credits_in(keyword):
        if name:
            alive = dynasty.years if dynasty else None
            own = "subject" if is_imitated else role
            yield Mention(name, own, element, alive=alive, life=life, is_body=is_body(name))


def _in_keyword(keyword: str) -> Iterator[Mention]:
    """The person whom a subject keyword names, if there is evidence that it is one."""
    heading = keyword.partition("--")[0].strip()
    key = key_of(heading)
    famous = well_known().get(key)
    if famous and famous.is_plain:
        yield Mention(heading, "subject", "subject")
    elif _LIKE_A_NAME.fullmatch(key):
        yield Mention("", "subject", "subject", (heading,))
    elif not key.isalpha():
        # Life years or a dynasty stand beside it.
        for each in _credited(heading, "subject", "subject"):
            key = name_key(each.name)
            famous, (born, died) = famous_called(key), each.life
            is_name = _INVERTED.fullmatch(each.name) or FULL_NAME.fullmatch(fold(key))
            has_life = born and (died is None or died - born > 15)
            if (famous and famous.is_plain) or (is_name and has_life and not each.is_body):
                yield each


_NOT_IN_A_KEY = lazy_pattern(r"[.·‧・•,'’ʻ\-‐–=]")
_LAY_NAME = compiled(PLAIN_SURNAME)
_MONK = compiled(
    f"(?:釋(?!迦)|僧(?![伽迦]))({HAN}{{2}})|({HAN}{{2}})法師|"
    f"[尊聖]者({HAN}{{2,}})|({HAN}{{2,}})(?:菩薩|尊者)"
)
_QING_CLAN = fold("愛新覺羅")
_EMPERORS = """
明太祖 洪武, 明成祖 永樂, 明宣宗 宣德, 明憲宗 成化, 明世宗 嘉靖, 明神宗 萬曆, 明思宗 崇禎,
清世祖 順治, 清聖祖 康熙, 清世宗 雍正, 清高宗 乾隆, 清仁宗 嘉慶, 清宣宗 道光, 清文宗 咸豐,
清穆宗 同治, 清德宗 光緒
"""
# 乾隆, 乾隆帝 and 清高宗 are one name. The Ming's reigns alone are also given names.
_TEMPLE_NAMES = {
    start + reign + end: temple
    for temple, reign in (map(spelling_of, each.split()) for each in _EMPERORS.split(","))
    for start in ("", temple[0])
    for end in ("帝", "皇帝", *([""] if temple[0] == "清" else []))
}


@bounded_cache
def name_key(name: str) -> str:
    """What the spellings of one name have in common."""
    suffix = _SUFFIX.search(name)
    if inverted := _INVERTED.fullmatch(name[: suffix.start()] if suffix else name):
        name = f"{inverted[2]} {inverted[1]}{suffix[0] if suffix else ''}"
    key = usual_spelling(name)
    key = _NOT_IN_A_KEY.sub("", key).removeprefix(_QING_CLAN) or key
    if monk := _MONK.fullmatch(key):
        plain = "".join(filter(None, monk.groups()))
        return key if _LAY_NAME.match(fold(plain)) and len(key) < 5 else plain
    return _TEMPLE_NAMES.get(key, key)
