"""Reads the Unihan database of Debian's unicode-data."""

import bz2
import unicodedata
from pathlib import Path

UNIHAN = Path("/usr/share/unicode")


def unihan(file: str, field: str) -> dict[str, str]:
    """By character, without the compatibility ideographs that normalising removes."""
    with bz2.open(UNIHAN / f"Unihan_{file}.txt.bz2", "rt", encoding="utf-8") as lines:
        rows = (line.rstrip().split("\t") for line in lines if line.startswith("U+"))
        found = {chr(int(code[2:], 16)): value for code, name, value in rows if name == field}
    return {each: value for each, value in found.items() if unicodedata.is_normalized("NFC", each)}
