"""Finds the licences that a text names, in words or by address. It does not judge the sentence."""

import re
import unicodedata

from catalog.derived.licences.kinds import (
    MARK,
    STATEMENTS,
    ZERO,
    Licence,
    creative_commons,
    statement,
)
from catalog.derived.patterns import HAN, compiled
from catalog.text.folding import fold, key_of

# Each licence's name is replaced by one private-use character, which gives its index.
NAME = "[\ue000-\uf8ff]"
# The address of any other page is replaced by this character.
ADDRESS = "§"
_FIRST, _MAX_NAMES = 0xE000, 0x1900
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−─━_"), "-")
_START, _END = "(?<![a-z0-9])", "(?![a-z])"

_ADDRESS = r"(?:https?://|(?<![\w.@-])(?=[a-z.]{1,40}\.(?:org|net|tw)/))[a-z0-9./?=&%#:@~+-]+"
_CC_HOST = r"(?:(?:www\.|i\.)?creativecommons\.org|licensebuttons\.net)"
_VERSION = r"1\.0|2\.[015]|3\.0|4\.0"

_CC = (
    rf"(?:{_START}cc|creative[ -]?commons|創用 ?cc|(?:知識|創意)共[享用]|共享創意"
    r"|クリエイティブ[・ ]?コモンズ)"
)
_FILLER = r"(?:[ :・\"“「『(\[-]|licen[cs]e|授權|條款|許可|協議|ライセンス){0,8}"
_BY = r"attribution|namensnennung|姓名標示|署名|表示"
_CODE_END = f"(?={_END}|nc|nd|sa)"
_ELEMENTS = {
    "nc": rf"nc{_CODE_END}|non?[ -]?commercial(?: use)?|非商業(?:性|用途)?(?:使用|利用)?|非營利"
    r"|nicht[ -]?kommerziell|keine kommerzielle nutzung|pas d['’]utilisation commerciale",
    "nd": rf"nd{_CODE_END}|no[ -]?deriv(?:ative)?s?(?: works)?|禁止?(?:改作|演繹)|改變禁止"
    r"|keine ?bearbeitung(?:en)?|pas de modifications?",
    "sa": rf"sa{_END}|share[ -]?alike|相同方式(?:分享|共享)|繼承"
    r"|weitergabe unter gleichen bedingungen|partage dans les m.mes conditions",
}
_ELEMENT = rf"(?:[ ,、・/+&ー一「」-]{{0,4}}(?:{'|'.join(_ELEMENTS.values())}))"
# The ports that Taiwan's records are likely to name in words, and the versions that each has.
_PORTS = {
    "tw": ("tw|taiwan|臺灣", ("2.0", "2.5", "3.0")),
    "jp": ("jp|japan|日本", ("2.0", "2.1")),
    "cn": ("cn|china mainland|中國大陸", ("2.5", "3.0")),
    "hk": ("hk|hong kong|香港", ("3.0",)),
    "us": ("us|united states|美國", ("3.0",)),
    "au": ("au|australia", ("2.0", "2.1", "2.5", "3.0")),
    "de": ("de|germany|deutschland", ("2.0", "3.0")),
    "uk": ("uk", ("2.0",)),
    "igo": ("igo", ("3.0",)),
}
_PUBLIC_DOMAIN = r"public[ -]?domain|公[眾共有]領域|パブリック[・ ]?ドメイン"

# Where one name starts another, the longer comes first.
_IN_WORDS = [
    (
        statement("InC-EDU"),
        r"in copyright\W{1,4}educational use permitted|著作權あり\W{0,4}教育目的の利用可"
        r"|受著作權法?保護\W{0,4}(?:允許|可供|可)教育(?:目的|用途)?(?:使用|利用)",
    ),
    (
        statement("InC-NC"),
        r"in copyright\W{1,4}non-?commercial use permitted|著作權あり\W{0,4}非營利目的の利用可"
        r"|受著作權法?保護\W{0,4}(?:允許|可供|可)非商業性?(?:目的|用途)?(?:使用|利用)",
    ),
    (statement("InC-OW-EU"), r"in copyright\W{1,4}eu orphan work"),
    (statement("InC-RUU"), r"in copyright\W{1,4}rights-? ?holder\S{0,3} unlocatable( or \w+)?"),
    (statement("InC"), r"in[ -]copyright(?! (?:law|act|ownership))|著作權あり"),
    (statement("NoC-CR"), r"no copyright\W{1,4}contractual restrictions?"),
    (statement("NoC-NC"), r"no copyright\W{1,4}non-?commercial use only"),
    (statement("NoC-OKLR"), r"no copyright\W{1,4}other known legal restrictions?"),
    (
        statement("NoC-US"),
        r"(?:no copyright|public domain)\W{1,4}(?:in )?(?:the )?"
        r"(?:united states(?: of america)?|u\.?s\.?a?)"
        rf"|[在於]?[美米]國(?:境內|國內)?(?:已?屬於?|為|では?)?(?:{_PUBLIC_DOMAIN})"
        rf"|(?:{_PUBLIC_DOMAIN})[ (-]{{1,3}}[美米]國",
    ),
    (statement("CNE"), r"copyright not evaluated|著作權未評[估價]"),
    (statement("UND"), r"copyright undetermined|著作權未[確決]定"),
    (statement("NKC"), r"no known copyright(?: restrictions?)?"),
    *((statement(code), code.lower()) for code in STATEMENTS if "-" in code),
    (
        ZERO,
        rf"(?:{_CC}[ -]?(?:0(?![0-9]|\.[0-9])|zero)|公[眾共]領域貢獻(?:宣告)?)"
        r"(?:[ -]?1\.0)?(?: universal)?(?:\W{0,3}public domain dedication)?",
    ),
    (MARK, r"public[ -]domain[ -]mark|pdm|公[眾共]領域標[章示誌記]|パブリック・?ドメイン・?マーク"),
    (Licence("pdm"), _PUBLIC_DOMAIN),
    (
        Licence("ogdl"),
        r"(?:政府(?:資料開放|開放資料)授權(?:條款)?|ogdl|open government data licen[cs]e)"
        r"(?:[ ,-]{1,2}taiwan)?",
    ),
]
# These are everyday words or abbreviations too, so they count only as a line's whole value.
_ALONE = {"InC": statement("InC"), "CNE": statement("CNE"), "UND": statement("UND")}
_ALONE |= {"NKC": statement("NKC"), "PD": Licence("pdm"), "Attribution": Licence("by")}


def number_of(name: str) -> int:
    """The index of the licence that a NAME character stands for."""
    return ord(name) - _FIRST


def may_name_one(text: str) -> bool:
    """A quick test, for catalogues whose every record has its own rights line with no licence."""
    return compiled(_HINT).search(key_of(text)) is not None


def names_in(text: str) -> tuple[str, list[Licence | None]]:
    """Returns the folded text with a NAME in place of each licence, and those licences in order. A
    licence that cannot be read is None."""
    if alone := _ALONE.get(text.strip()):
        return chr(_FIRST), [alone]
    found: list[Licence | None] = []

    def note(licence: Licence | None) -> str:
        if len(found) == _MAX_NAMES:
            found[-1] = None
        else:
            found.append(licence)
        return chr(_FIRST + len(found) - 1)

    def address(match: re.Match[str]) -> str:
        place = compiled("^https?://").sub("", match[0])
        end = match[0][len(match[0].rstrip(".")) :]
        if compiled(_LICENCE_ADDRESS).match(place):
            return note(_licence_at(place)) + end
        # A home page only names the owner, but a deeper page may have terms that we cannot see.
        return f" {ADDRESS if place.rstrip('./').partition('/')[2] else ''}{end}"

    text = compiled(_ADDRESS).sub(address, _plain(text))
    text = compiled(_CREATIVE_COMMONS).sub(lambda match: note(_creative_commons(match)), text)
    return compiled(_ANY_IN_WORDS).sub(lambda match: note(_BY_GROUP[match.lastgroup]), text), found


_LICENCE_ADDRESS = (
    rf"{_CC_HOST}/(?:licenses|l|publicdomain|p)/\w|(?:www\.)?rightsstatements\.org/\w+/\w"
    r"|data\.gov\.tw/(?:en/)?licen[cs]es?(?![a-z])"
)
# Every licence's name contains one of these.
_HINT = (
    r"cc|commons|by[^a-z]|attribution|namensn|copyright|domain|pd|ogdl|licen|rightsstat|[in][no]c|cne|und|nkc"
    r"|標示|署名|表示|領域|共[享用]|(?:開放|資料)授權|受著作權|著作權[ア未]|ドメイン|コモンズ"
)
_CREATIVE_COMMONS = (
    rf"(?:{_CC}{_FILLER}(?:(?P<early>{_VERSION}) ?(?P<port>臺灣)?{_FILLER})?"
    rf"(?:by(?={_ELEMENT}|{_END})|{_BY})"
    rf"|(?:{_START}by(?=-)|{_BY})(?={_ELEMENT})"
    rf"|(?:{_BY})(?=[ -]?(?:{_VERSION}))"
    r"|(?:^|(?<=[:「]))\s?姓名標示(?=」|(?:授權)?(?:條款)?[。.]?$))"
    rf"(?P<elements>{_ELEMENT}{{0,4}})"
    r"(?P<unread>-(?!v[0-9])[a-z]+)?"
    rf"(?:[ ,」』”\")-]{{0,3}}(?:licen[cs]e,? |授權條款 ?)?(?:v\.? ?|version |第)?"
    rf"(?P<version>{_VERSION})(?![0-9]))?"
    rf"(?:[ ,(/版-]{{0,3}}(?P<late_port>{'|'.join(words for words, _ in _PORTS.values())}){_END})?"
)
_BY_GROUP: dict[str | None, Licence] = {f"n{at}": each for at, (each, _) in enumerate(_IN_WORDS)}
_ANY_IN_WORDS = "|".join(
    f"(?P<n{place}>(?:{_START}|(?![a-z]))(?:{words})(?:{_END}|(?<![a-z])))"
    for place, (_, words) in enumerate(_IN_WORDS)
)


def _plain(text: str) -> str:
    text = fold(unicodedata.normalize("NFKC", text)).translate(_DASHES)
    text = compiled(rf"{NAME}|[\u00ad\u200b-\u200d\ufeff]").sub("", text)
    text = compiled(r"\s+").sub(lambda gap: "\n" if "\n" in gap[0] else " ", text.strip())
    # A name may have been broken across the lines of a document.
    text = compiled(r"(?<=-)\n|\n(?=-)").sub("", text)
    return compiled(rf"(?<={HAN})\s(?={HAN})").sub("", text)


def _code(elements: str) -> str:
    named = [code for code, words in _ELEMENTS.items() if compiled(words).search(elements)]
    return "-".join(["by", *(each for each in named if each != "sa" or "nd" not in named)])


def _creative_commons(match: re.Match[str]) -> Licence | None:
    if match["unread"]:
        return None
    code, version = _code(match["elements"]), match["version"] or match["early"]
    place = match["port"] or match["late_port"] or ""
    port = next((key for key, (words, _) in _PORTS.items() if compiled(words).fullmatch(place)), "")
    if port and version in _PORTS[port][1]:
        return creative_commons(code, version, port)
    # A country with no such port may limit where the licence holds. But Taiwan is a common mistake.
    if port not in ("", "tw"):
        return None
    # Version 2.1 exists only in ports.
    if version == "4.0" or (version and version != "2.1" and not port):
        return creative_commons(code, version)
    return Licence(code, version or "")


def _licence_at(place: str) -> Licence | None:
    host, _, path = place.partition("/")
    if host == "data.gov.tw":
        return Licence("ogdl")
    kind, name, version, port = [*path.partition("?")[0].rstrip(".").split("/"), "", "", ""][:4]
    if host.endswith("rightsstatements.org"):
        return next((statement(code) for code in STATEMENTS if code.lower() == name), None)
    if kind in ("publicdomain", "p") or name == "publicdomain":
        return {"zero": ZERO, "mark": MARK, "publicdomain": Licence("pdm")}.get(name)
    if not compiled("by(-(nc|nd|sa))*").fullmatch(name):
        return None
    if not compiled(_VERSION).fullmatch(version):
        return Licence(_code(name))
    is_port = version != "4.0" and compiled("[a-z]{2}|igo|scotland").fullmatch(port)
    return creative_commons(_code(name), version, port if is_port else "")
