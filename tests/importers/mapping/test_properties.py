"""The point, the link and the addresses of pictures."""

import pytest

from catalog.records.properties import PROPERTIES
from importers.mapping.form_fields import Templates
from tests.importers.mapping.test_rules import mapped

A, B = "https://example.org/a.jpg", "https://example.org/b.jpg"


def with_record(keys, *cells):
    return mapped(f'record = {{ key = "{{id}}", {keys} }}', *cells)


def said(result, code):
    return [problem.message for problem in result.problems if problem.code == code]


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("23,120.2", (23, 120.2)),
        ("２３．５， 121°", (23.5, 121)),
        ("(-33.9, 18.4)", (-33.9, 18.4)),
        ("51.5,0", (51.5, 0)),
    ],
)
def test_a_point_is_read(text, point):
    result = with_record('point = "{p}"', ("p", text))
    assert (PROPERTIES["point"].of(result.content), said(result, "bad-point")) == (point, [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.0,0", "not known"),
        ("120.2,23", "swapped"),
        ("2544283.1,167523.9", "“grid”"),
        ("23,1202", "at most"),
        ("nan,inf", "in degrees"),
        ("23", "in degrees"),
    ],
)
def test_a_bad_point_is_left_out_with_its_cause(text, cause):
    result = with_record('point = "{p}"', ("p", text))
    (message,) = said(result, "bad-point")
    assert (result.content.extras, text in message, cause in message) == ((), True, True)


def test_a_point_is_read_on_the_mappings_grid():
    result = with_record('point = "{x},{y}", grid = "twd97"', ("x", "250,000"), ("y", "2,544,283"))
    assert PROPERTIES["point"].of(result.content) == pytest.approx((23, 121), abs=1e-5)


@pytest.mark.parametrize(
    ("template", "value", "images"),
    [
        *[("{p}", f"{A}{mark}{B}", (A, B)) for mark in ("|", " ; ", "\n", "；", ";\n")],
        ("{p}", f"{A};size=2|3", (f"{A};size=2|3",)),
        ("{p}", f"{A};size=2;{B}", (f"{A};size=2", B)),
        ("https://example.org/{p}", "a.jpg; b.jpg", (A, B)),
        ("https://example.org/?id={p}", "1;2", ("https://example.org/?id=1;2",)),
    ],
)
def test_an_address_ends_only_where_another_follows(template, value, images):
    assert with_record(f'image = "{template}"', ("p", value)).content.images == images


def test_a_list_of_templates_keeps_its_order():
    result = with_record('image = ["{q}", "{none}", "{p}"]', ("p", f"{A}|{B}"), ("q", B))
    assert result.content.images == (B, A)


@pytest.mark.parametrize(
    ("value", "link", "warnings"), [(f"{A}|{B}", A, 1), (f"{A};b", f"{A};b", 0)]
)
def test_the_link_is_the_first_of_several(value, link, warnings):
    result = with_record('link = "{p}"', ("p", value))
    assert (result.content.link, len(said(result, "several-links"))) == (link, warnings)


@pytest.mark.parametrize("written", ["scans\\{a}", ["{a}"], ["{a}", "new\\{b}_*.jpg"]])
def test_templates_come_through_their_input_unchanged(written):
    assert Templates().clean(Templates().prepare_value(written)) == written
