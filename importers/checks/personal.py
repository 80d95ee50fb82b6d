"""Finds phone numbers, identity numbers, and e-mail and IP addresses in a value."""

import re
from collections.abc import Iterator

_OCTET = r"(?:25[0-5]|2[0-4]\d|1?\d?\d)"
_EMAIL = r"(?<![\w.+-])[\w.+-]{1,64}@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)*\.[A-Za-z]{2,}"
_IPV4 = rf"(?<![\w.])(?!127\.|0\.)(?P<ipv4>{_OCTET}(?:\.{_OCTET}){{3}})(?!\.?\w)"
_IPV6 = r"(?<![\w:])[23][0-9a-fA-F]{3}(?::[0-9a-fA-F]{0,4}){2,6}:[0-9a-fA-F]{1,4}(?![\w:])"
_PHONE = (
    # Not within a code or an address, unless Chinese, "Tel" or another number comes before.
    r"(?:(?<![\w./=-])|(?<=[^\x00-\x7f][./=-])|(?<=(?i:tel))|(?<=(?i:tel)[./=-])|(?<=\d{3}/)(?=09))(?:"
    r"(?:\+886|\(\+?886\))[ -]?\(?0?\d{1,3}\)?(?:[ -]?\d){6,8}"  # from abroad
    r"|(?:09\d\d|\(09\d\d\)|886[ -]?9\d\d)[ .-]?\d(?:[ .-]?\d){5}"  # mobile
    r"|09[ -]\d{4}[ -]?\d{4}"
    r"|(?:\(0[2-8]\d?\) ?|0[2-8]\d?[ -])\d{3,4}[ -]?\d{4}"  # with an area code
    r"|0[2-8]\d{7,8}"
    r")(?!\w|/(?!0\d|[^\x00-\x7f])|[.-]\d)"
)
_IDENTITY = r"(?<![\w./=-])(?P<identity>[A-Z][1289]\d{8})(?![\w/]|[.-]\w)"
_PERSONAL = re.compile(f"{_EMAIL}|{_IPV4}|{_IPV6}|(?P<phone>{_PHONE})|{_IDENTITY}", re.ASCII)
# A Chinese keyboard types these at full width. Its commas and colons stay, to end a word.
_NARROWED = str.maketrans(
    {chr(ord(each) + 0xFEE0): each for each in map(chr, range(33, 127)) if each not in ",:;/"}
    | dict.fromkeys("‐‑‒–—−", "-")
    | dict.fromkeys("\u3000\xa0", " ")
)
# Part of the one quick scan that nearly every record passes. It finds whatever `_PERSONAL` does.
SUSPECT = (
    r"[@＠]|886|８８６|:[0-9a-fA-F]*:|[.．]\d+[.．]\d+[.．]\d"
    r"|[0０](?<!\d.)[2-9２-９][\d\s)）.．－‐-—−-]{7}|[A-ZＡ-Ｚ]\d{9}"
)

# What is said just before a number, or in its field's name, tells which kind it is.
_SAYS_CONTACT = re.compile(
    r"(?i)電話|手機|傳真|專線|洽|身[分份]證|phone|mobile|(?<![a-z])(?:tel|fax|ip)(?![a-z])|//$"
)
_SAYS_SERIAL = re.compile(
    r"(?i)(?:[字第]|[編文字案卷錄藏記]號|accession|inventory|object.?n|is[bs]n|(?<![a-z])(?:no|number))"
    r"[a-z]*[\s.:：為是]*$"
)
_SAYS_SERIAL_FIELD = re.compile(r"(?i)[編文字案卷錄藏記]號|accession|inventory|object.?n|is[bs]n")
# A museum's year, lot, object and part.
_ACCESSION = re.compile(r"(?!10\.)[1-9]\d\.[1-9]\d*\.[1-9]\d*\.(?:[1-9]|[12]\d)")
# An identity number's first letter counts as its place here, plus ten.
_LETTERS = "ABCDEFGHJKLMNPQRSTUVXYWZIO"


def personal_data_in(text: str, *, is_identifier: bool = False, name: str = "") -> Iterator[str]:
    """Gives each piece of personal data in the text. `name` is its field and label."""
    for found in _PERSONAL.finditer(text.translate(_NARROWED)):
        is_miscounted = found["identity"] and not has_its_check_digit(found[0])
        if not (is_miscounted or _is_serial_number(found, is_identifier, name)):
            yield text[found.start() : found.end()]


def has_its_check_digit(number: str) -> bool:
    digits = map(int, f"{_LETTERS.index(number[0]) + 10}{number[1:]}")
    weights = (1, 9, 8, 7, 6, 5, 4, 3, 2, 1, 1)
    return sum(digit * weight for digit, weight in zip(digits, weights, strict=True)) % 10 == 0


def _is_serial_number(found: re.Match[str], is_identifier: bool, name: str) -> bool:
    """Whether what looks like a phone or an address is an accession or document number."""
    if not (found["phone"] or found["ipv4"] or found["identity"]):
        return False
    before = found.string[max(found.start() - 20, 0) : found.start()]
    if before.endswith("第"):
        return True
    if _SAYS_CONTACT.search(before) or _SAYS_CONTACT.search(name):
        return False
    is_named = _SAYS_SERIAL.search(before) or _SAYS_SERIAL_FIELD.search(name)
    is_set_apart = not before or before.rstrip().endswith((",", "，", "("))
    is_set_apart |= found.string.startswith(("-", "~"), found.end())
    return is_identifier or bool(is_named or (is_set_apart and _ACCESSION.fullmatch(found[0])))
