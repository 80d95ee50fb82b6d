"""What the formatter cannot check in the templates' source."""

import re

import pytest
from django.urls import get_resolver

from tests.needs import ROOT

pytestmark = pytest.mark.standalone

# A quoted path, or one that is joined on to a variable or a tag: `{{ base }}/oai`.
LITERAL_PATH = re.compile(r"""=\s*["']/(?!/)|[}%]}/\w""")
ROUTE = re.compile(r"""{% (?:fixed_)?url ["']([^"']+)""")


def lines():
    found = [
        (f"{path.relative_to(ROOT)}:{number}", line)
        for path in sorted((ROOT / "templates").rglob("*.html"))
        for number, line in enumerate(path.read_text("utf-8").splitlines(), 1)
    ]
    assert found
    return found


def is_a_route(name):
    *namespaces, last = name.split(":")
    resolver = get_resolver()
    for namespace in namespaces:
        _, resolver = resolver.namespace_dict[namespace]
    return last in resolver.reverse_dict


@pytest.mark.parametrize(
    "markup",
    ['<a href="/">', "<form action='/search'>", 'data-suggest="/api/suggest"', "{{ base }}/oai"],
)
def test_a_literal_path_is_recognised(markup):
    assert LITERAL_PATH.search(markup)


def test_no_template_has_a_literal_path():
    assert [place for place, line in lines() if LITERAL_PATH.search(line)] == []


def test_every_route_that_a_template_names_exists():
    """`{% url ... as name %}` gives an empty link for a misspelt route, and no error."""
    routes = {route for _, line in lines() for route in ROUTE.findall(line)}
    assert "catalog:home" in routes
    assert [route for route in routes if not is_a_route(route)] == []


def test_no_line_is_over_120_characters():
    """The formatter leaves a long line alone where a break would add white space."""
    assert [place for place, line in lines() if len(line) > 120] == []
