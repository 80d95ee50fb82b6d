"""Writes XML as strings, which is several times faster than building trees."""

import re

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_SPECIAL = re.compile("[&<>\r\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_REFERENCES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}
_IN_ATTRIBUTES = str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})


def escaped(text: str) -> str:
    """Escapes text for XML, and drops the characters that XML forbids."""
    return _SPECIAL.sub(lambda special: _REFERENCES.get(special[0], ""), text)


def attribute(text: str) -> str:
    """Escapes an attribute's value, and puts it in quotes."""
    return f'"{escaped(text).translate(_IN_ATTRIBUTES)}"'


def tag(name: str, text: str, **attributes: str) -> str:
    written = "".join(f" {key}={attribute(value)}" for key, value in attributes.items())
    return f"<{name}{written}>{escaped(text)}</{name}>"
