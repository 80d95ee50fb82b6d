"""Markup that depends on no data, and so is rendered once for each language."""

import re
from functools import lru_cache

from django.contrib.staticfiles.storage import staticfiles_storage
from django.template import Context, Node
from django.template.base import Parser, Token
from django.template.loader import render_to_string
from django.templatetags.i18n import do_translate
from django.utils.safestring import SafeString
from django.utils.translation import get_language

_OF_A_LITERAL = re.compile(r"""translate (?:"[^"]*"|'[^']*')""")


def translate(parser: Parser, token: Token) -> Node:
    """Stands in for Django's tag, which works a plain message out anew for each page."""
    node = do_translate(parser, token)
    return _ByLanguage(node) if _OF_A_LITERAL.fullmatch(token.contents) else node


def static(name: str) -> str:
    """Stands in for Django's tag, which first searches the installed apps for each file."""
    return staticfiles_storage.url(name)


def include_constant(template: str, **values: str) -> SafeString:
    """The template sees only these values, which must be few."""
    return _rendered(template, get_language(), tuple(values.items()))


@lru_cache(maxsize=64)
def _rendered(
    template: str, _language: str | None, values: tuple[tuple[str, str], ...]
) -> SafeString:
    return render_to_string(template, dict(values))


class _ByLanguage(Node):
    child_nodelists = ()

    def __init__(self, node: Node) -> None:
        self._node = node
        self._texts: dict[str | None, str] = {}

    def render(self, context: Context) -> str:
        if (language := get_language()) not in self._texts:
            self._texts[language] = self._node.render(context)
        return self._texts[language]
