"""What is rendered once must still follow the language and the values that it is given."""

import pytest
from django.template import Context, Template
from django.utils import translation

pytestmark = pytest.mark.standalone


def test_a_message_is_as_django_gives_it_in_each_language():
    source = """{% translate "Search" %} {% translate word %} {% translate "Copy" as c %}{{ c }}"""
    ours, djangos = (Template(f"{{% load {tags} %}}{source}") for tags in ("i18n pages", "i18n"))
    seen = set()
    for language, word in [("en", "Year"), ("zh-hant", "Year"), ("en", "More")]:
        with translation.override(language):
            seen.add(text := ours.render(Context({"word": word})))
            assert text == djangos.render(Context({"word": word}))
    assert len(seen) == 3


def test_a_constant_part_follows_the_language_and_its_values():
    part = '"catalog/parts/viewer.html"'
    ours = Template(f"{{% load pages %}}{{% include_constant {part} dead=dead several=several %}}")
    seen = set()
    for language, several in [("en", ""), ("zh-hant", ""), ("en", "1")]:
        with translation.override(language):
            values = Context({"dead": "<gone>", "several": several})
            seen.add(text := ours.render(values))
            assert text == Template(f"{{% include {part} %}}").render(values)
    assert len(seen) == 3
