"""MARC as text, in the form that MARCMaker and MarcEdit use: `=245  10$aTitle`."""

import re
from collections.abc import Iterable, Iterator
from html.entities import html5

from django.utils.translation import gettext as _

from importers.readers import limits
from importers.readers.decoding import marked_codec
from importers.readers.source import DamagedRecord
from importers.rows.values import clean_value
from importers.standards.marc import marc8
from importers.standards.marc.record import LEADER, Field, check_size

_LINE = re.compile(r"=([0-9A-Za-z]{3})(?: {1,2}|\t|$)(.*)")
_START = re.compile(r"[\ufeff\s]*=(?:LDR|00[01])[ \t]")
_LEADERS = ("LDR", "000")
_MNEMONIC = re.compile(rb"\{([0-9A-Za-z]{2,10})\}")
# The names of MARC-8's characters, in runs from a first code. A dash is a code with no name.
_RUNS = {
    0x1B: "esc",
    0xA1: "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn "
    "mlrhring - mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth - ohorn "
    "uhorn - - deg scriptl phono copy sharp iquest iexcl",
    0xE0: "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac "
    "candra cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil - - "
    "commaa",
    0xE8: "diaer",
}
_CODES = {name: code for at, names in _RUNS.items() for code, name in enumerate(names.split(), at)}


def opens_with_records(head: bytes) -> bool:
    return bool(_START.match(head[:200].decode(marked_codec(head) or "latin-1", "ignore")))


def records_in(lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
    """Each record's lines, with the number of its first. One over the limit is cut just past it."""
    record: list[str] = []
    start, size, follows_a_gap = 1, 0, False
    for number, line in enumerate((each.rstrip("\r\n\x1a").lstrip("\ufeff") for each in lines), 1):
        tag = line[1:4] if line.startswith("=") else ""
        lacks_leader = follows_a_gap and tag == "001" and len(record) > 1
        if record and (tag in _LEADERS or lacks_leader):
            yield start, record
            record, size = [], 0
        follows_a_gap = not line.strip()
        if not follows_a_gap and size <= limits.MAX_MARC_RECORD_BYTES:
            start = start if record else number
            record.append(line)
            size += len(line.encode(errors="replace"))
    if record:
        yield start, record


def fields_of(lines: list[str]) -> list[Field]:
    """Parses one record. Raises DamagedRecord."""
    check_size(len("".join(lines).encode(errors="replace")))
    tagged: list[tuple[str, list[str]]] = []
    for line in lines:
        if found := _LINE.match(line):
            tagged.append((found[1], [found[2]]))
        elif line.startswith("=") or not tagged:
            raise DamagedRecord(_("The line “%(line)s” has no tag.") % {"line": line[:20]})
        else:
            # A long field goes on over several lines.
            tagged[-1][1].append(line)
    return [_field(tag, " ".join(part.rstrip() for part in parts)) for tag, parts in tagged]


def _field(tag: str, body: str) -> Field:
    start, *parts = body.split("$")
    if tag in _LEADERS or tag.startswith("00") or not parts:
        text = _spelt_out(body.replace("\\", " "))
        return Field(LEADER if tag in _LEADERS else tag, text)
    stray = [("", start[2:])] if start[2:].strip() else []
    subfields = [(part[0], _spelt_out(part[1:])) for part in parts if part]
    return Field(tag, "", start[:2].replace("\\", " "), stray + subfields)


def _spelt_out(text: str) -> str:
    """`{dollar}` is $, and `{acute}e` is é. Words in braces that name no character stay."""
    if "{" not in text and "\x1b" not in text:
        return text
    data = _MNEMONIC.sub(_in_marc8, text.encode("ascii", "xmlcharrefreplace"))
    try:
        return clean_value(marc8.decode(data))
    except UnicodeError:
        return text


def _in_marc8(mnemonic: re.Match[bytes]) -> bytes:
    name = mnemonic[1].decode()
    if name in _CODES:
        return bytes([_CODES[name]])
    if re.fullmatch("[89A-F][0-9A-F]", name):
        return bytes.fromhex(name)
    # The other names are those of SGML's entities.
    character = html5.get(f"{name};")
    return character.encode("ascii", "xmlcharrefreplace") if character else mnemonic[0]
