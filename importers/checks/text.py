"""Signs of trouble inside a value."""

import re
from collections.abc import Iterator

_OCTET = r"(?:25[0-5]|2[0-4]\d|1?\d?\d)"
_EMAIL = r"(?<![\w.+-])[\w.+-]{1,64}@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)*\.[A-Za-z]{2,}"
_IPV4 = rf"(?<![\w.])(?P<ipv4>{_OCTET}(?:\.{_OCTET}){{3}})(?!\.?\w)"
_IPV6 = r"(?<![\w:])[23][0-9a-fA-F]{3}(?::[0-9a-fA-F]{0,4}){2,6}:[0-9a-fA-F]{1,4}(?![\w:])"
_PHONE = (
    r"(?<![\w./=-])(?:"
    r"\+886[ -]?\(?0?\d{1,3}\)?(?:[ -]?\d){6,8}"  # from abroad
    r"|09\d\d[ -]?\d{3}[ -]?\d{3}"  # mobile
    r"|(?:[(（]0[2-8]\d?[)）] ?|0[2-8]\d?[ -])\d{3,4}[ -]?\d{4}"  # with an area code
    r"|0[2-8]\d{7,8}"
    r")(?![\w/]|-\d)"
)
_PERSONAL = re.compile(f"{_EMAIL}|{_IPV4}|{_IPV6}|(?P<phone>{_PHONE})", re.ASCII)
# What is said just before a number, or in its field's name, tells which kind it is.
_SAYS_CONTACT = re.compile(
    r"(?i)電話|手機|傳真|專線|洽|phone|mobile|(?<![a-z])(?:tel|fax|ip)(?![a-z])|//$"
)
_SAYS_SERIAL = re.compile(
    r"(?i)(?:[字第]|[編文字案卷錄藏記]號|accession|inventory|object.?n|is[bs]n|(?<![a-z])(?:no|number))"
    r"[a-z]*[\s.:：為是]*$"
)
_SAYS_SERIAL_FIELD = re.compile(r"(?i)[編文字案卷錄藏記]號|accession|inventory|object.?n|is[bs]n")
# A museum's year, lot, object and part.
_ACCESSION = re.compile(r"(?!10\.)[1-9]\d\.[1-9]\d*\.[1-9]\d*\.(?:[1-9]|[12]\d)")
_SPOILT = re.compile(
    r"(?<![0-9.])[1-9](?:[.,][0-9]+)?[Ee]\+[0-9]{2,3}(?![0-9A-Za-z])"
    r"|#(?:REF!|VALUE!|NAME\?|DIV/0!|NUM!|N/A$)|^#{4,}$"
)

_PRIVATE_USE = "\ue000-\uf8ff\U000f0000-\U0010ffff"
_PRIVATE_USE_CHARACTER = re.compile(f"[{_PRIVATE_USE}]")
_GARBLED = re.compile(
    "[\ufffd\x80-\x9f]|嚙踝蕭|锟斤拷"  # what decoders leave for bytes they cannot read
    r"|(?<![-–~?0-9])\?{3}"  # but 1915-???? is a year that is not known
    r"|[\u3400-\u9fff]\?{2}[\u3400-\u9fff]"  # characters lost to a narrower encoding
    "|[\xe3-\xe9][\xa0-\xbf\u0152-\u2122]{2}[\xe3-\xe9]|Ã[\xa0-\xbf]"  # UTF-8 read as Latin-1
    "|(?:[\xa4-\xc6][@-~\xa1-\xfe]){4}"  # Big5 read as Latin-1
)

# One quick scan that nearly every record passes. Whatever the patterns above match, this does too.
_SUSPECT = re.compile(
    rf"[@?\ufffd\x80-\xc6\xe3-\xe9嚙锟{_PRIVATE_USE}]|\+886|:[0-9a-fA-F]*:"
    r"|\.[0-9]+\.[0-9]+\.[0-9]|0(?<![0-9]0)[2-9][0-9 )）-]{7}"
)

_CLOSERS = "」』”’\"'）)】》〉〕］] \n"
_SENTENCE_END = "。！？!?.…．"
_LEFT_OPEN = "，、；：,;（(「『《〈"
_PROSE_LENGTH = 30


def is_suspect(text: str) -> bool:
    return _SUSPECT.search(text) is not None


def is_spoilt(identifier: str) -> bool:
    """Whether a spreadsheet has left only 9.78957E+12, or a formula's error."""
    return ("+" in identifier or "#" in identifier) and _SPOILT.search(identifier) is not None


def problems_in(text: str, *, is_identifier: bool, name: str = "") -> Iterator[tuple[str, str]]:
    """Each kind of trouble, with an excerpt. `name` is the value's field and label."""
    for personal in _PERSONAL.finditer(text):
        if not _is_serial_number(personal, is_identifier, name):
            yield "personal-data", personal[0]
            break
    for code, pattern in (
        ("garbled-text", _GARBLED),
        ("private-use-character", _PRIVATE_USE_CHARACTER),
    ):
        if found := pattern.search(text):
            yield code, text[max(found.start() - 10, 0) : found.end() + 10]


def _is_serial_number(found: re.Match[str], is_identifier: bool, name: str) -> bool:
    """Accession numbers, ISBNs and official documents' numbers look like phones and addresses."""
    if not (found["phone"] or found["ipv4"]):
        return False
    before = found.string[max(found.start() - 20, 0) : found.start()]
    if before.endswith("第"):
        return True
    if _SAYS_CONTACT.search(before) or _SAYS_CONTACT.search(name):
        return False
    is_named = _SAYS_SERIAL.search(before) or _SAYS_SERIAL_FIELD.search(name)
    is_set_apart = not before or before.rstrip().endswith((",", "，", "(", "（"))
    return is_identifier or bool(is_named or (is_set_apart and _ACCESSION.fullmatch(found[0])))


def stops_in_mid_sentence(text: str) -> bool:
    """A phrase needs no full stop, but prose that has used them should end with one."""
    if text[-1] in _LEFT_OPEN:
        return True
    if text[-1] in _SENTENCE_END or text[-1] in _CLOSERS or len(text) < _PROSE_LENGTH:
        return False
    return "。" in text or text.count("，") > 1
