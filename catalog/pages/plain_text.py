"""Text that staff write for the public: paragraphs, line breaks and addresses, and never HTML."""

import re
from html import escape
from typing import Any

from django import forms
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from catalog.content import is_web_url
from catalog.text.folding import printable

# Chinese runs on after an address with no space, which Django's `urlize` would take in. So Han
# characters belong to an address only where they begin a part of its path or query.
_IN_PROSE = (
    r"https?://[a-z0-9][!#-;=?-\[\]_a-z~]*"
    r"(?:(?<=[/=#])(?<!\.[a-z]{2}/)(?<!\.[a-z]{3}/)[\u3400-\u9fff]+[!#-;=?-\[\]_a-z~]*)*"
)
# One that stands between spaces, or at the end of its line, is taken whole.
_SET_APART = (
    r"(?<![^\s：:])https?://[a-z0-9.:-]+/[!#-;=?-\[\]_a-z~]+/"
    r"[!#-;=?-\[\]_a-z~\u3400-\u9fff]*+(?!\S)"
)
_ADDRESS = re.compile(f"{_SET_APART}|{_IN_PROSE}", re.IGNORECASE | re.ASCII)
_BLANK_LINES = re.compile(r"\n\s*\n")
_OPENERS = {")": "(", "]": "["}


class WrittenText(forms.CharField):
    def __init__(self, *, rows: int, **options: Any) -> None:
        options.setdefault(
            "help_text",
            _("Plain text. An empty line starts a paragraph, and web addresses become links."),
        )
        widget = forms.Textarea({"rows": rows, "cols": 80})
        super().__init__(required=False, widget=widget, **options)

    def to_python(self, value: Any) -> str:
        # A browser counts a line break as one character, and sends two.
        return printable("\n".join((super().to_python(value) or "").splitlines()))


def paragraphs(text: str) -> SafeString:
    parts = (part.split("\n") for part in _BLANK_LINES.split(text.strip()) if part)
    return SafeString("\n".join(f"<p>{'<br>'.join(map(_linked, lines))}</p>" for lines in parts))


def _linked(line: str) -> str:
    pieces, done = [], 0
    for found in _ADDRESS.finditer(line):
        if is_web_url(address := _without_punctuation(found[0])):
            link = f'<a href="{escape(address)}" rel="nofollow">{escape(address)}</a>'
            pieces += [escape(line[done : found.start()]), link]
            done = found.start() + len(address)
    return "".join([*pieces, escape(line[done:])])


def _without_punctuation(address: str) -> str:
    """Strips the sentence's punctuation, and any bracket that the address did not open."""
    while True:
        address = address.rstrip(".,;:!?'")
        last = address[-1]
        if last not in _OPENERS or address.count(last) <= address.count(_OPENERS[last]):
            return address
        address = address[:-1]
