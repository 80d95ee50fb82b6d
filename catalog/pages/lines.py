"""A record's lines as HTML, with the text of each exactly as it is."""

from html import escape

from django.utils.safestring import SafeString

from catalog.content import LABEL_MARK, Line, is_web_url
from catalog.derived.keywords import keyword_pieces
from catalog.dublin_core import page_order
from catalog.pages.people import people_named_by
from catalog.records.items import Item
from catalog.search import SearchState

_LINKED_ELEMENTS = ("subject", "creator")


def lines_context(item: Item, *, is_public: bool) -> dict[str, object]:
    """The lines, and the people whom they name. A staged record has none of those yet."""
    return {
        "title_lines": _title_lines(item),
        "metadata": _metadata(item),
        "people": people_named_by(item) if is_public else [],
    }


def _title_lines(item: Item) -> SafeString:
    lines = item.content.lines_of("title")
    return SafeString("\n".join(f'<span class="title-line">{_line(each)}</span>' for each in lines))


def _metadata(item: Item) -> SafeString:
    """The lines other than titles as HTML, with the text of each exactly as it is."""
    parts = []
    for element in page_order(item.project.element_order)[1:]:
        # Repositories often send a date or an abstract twice. The API and exports keep both.
        if lines := dict.fromkeys(item.content.lines_of(element.name)):
            parts.append(f"<dt>{escape(element.heading)}</dt>")
            parts += [f'<dd lang="zh-Hant-TW">{_line(line)}</dd>' for line in lines]
    return SafeString("\n".join(parts))


def _line(line: Line) -> str:
    label = f'<span class="label">{escape(line.label)}{LABEL_MARK}</span>' if line.label else ""
    return label + _value(line)


def _value(line: Line) -> str:
    element, _label, value = line
    if element in _LINKED_ELEMENTS:
        return "".join(
            _link(SearchState().with_filter(element, text).url, text)
            if is_keyword
            else escape(text)
            for text, is_keyword in keyword_pieces(element, value)
        )
    is_address = element != "title" and is_web_url(value) and " " not in value
    return _link(value, value) if is_address else escape(value)


def _link(url: str, text: str) -> str:
    return f'<a href="{escape(url)}" rel="nofollow">{escape(text)}</a>'
