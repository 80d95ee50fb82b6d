from importers.mapping.condition_form import from_form, to_form


def test_a_condition_that_allows_a_blank_has_inputs_of_its_own():
    written = {"field": "是否敏感", "is": ["", "否"]}
    typed = to_form(written)
    assert (typed["only_if_test"], typed["only_if_values"]) == ("is_or_blank", ["否"])
    assert from_form(typed) == written
