from importers.drafting.columns import Column
from importers.drafting.leftovers import left_over
from importers.drafting.profile import Profile


def left(tables, names, private=(), **parts):
    profile = Profile(1, 1, list(map(Column, names.split())), [], **parts)
    return [each.name for each in left_over(tables, profile, private=frozenset(private))]


def test_fields_reached_through_tests_marc_names_and_conditions_are_not_left_over():
    tables = {
        "record": {"image": ["{a}", "{{b}}"], "only_if": [{"field": "c", "is": ["1"]}]},
        "rule": [{"field": "245$ab"}, {"field": "008/35-37"}, {"template": '{n[@t="x"]/p}'}],
    }
    assert left(tables, "a b c 008 245$a 245$b 245$c n/@t n/p n/q") == ["b", "245$c", "n/q"]


def test_a_part_of_a_published_field_is_left_over_only_if_it_is_private():
    parts = {"inner_fields": [("a", "a/b"), ("a", "a/c")], "cell_fields": [("d", "d/@href")]}
    tables = {"rule": [{"field": 'a[@t="x"]'}, {"field": "d"}]}
    assert left(tables, "a a/b a/c d d/@href", ["a/c"], **parts) == ["a/c"]
