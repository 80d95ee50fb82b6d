import pytest

from importers.corrections import naming
from importers.rows.nodes import Node, flat_row


def replaced(cell, name, old, new):
    changes = naming.editing(flat_row([("c", cell)]), [name], lambda value: value.replace(old, new))
    return changes.get("c", [cell])[0]


@pytest.mark.parametrize(
    ("cell", "name", "old", "new", "right"),
    [
        ('{"a": "台", "b": "台"}', "c/a", "台", "臺", '{"a": "臺", "b": "台"}'),
        ('{"a": "a"}', "c/a", "a", "b", '{"a": "b"}'),
        ('["x", "xx"]', "c/@item", "x", "xx", '["xx", "xxxx"]'),
        ('{"a": " \\u53F0\\/北 "}', "c/a", "台", '"', '{"a": "\\"/北"}'),
        ("{'a': '台', 'n': 1}", "c/a", "台", "it's", "{'a': \"it's\", 'n': 1}"),
        ('{"a": 1911, "b": 1911}', "c/b", "11", "12", '{"a": 1911, "b": "1912"}'),
        (
            '[{"r": "繪", "n": "李"}, {"r": "藏", "n": "李"}]',
            "c[r=藏]/n",
            "李",
            "張",
            '[{"r": "繪", "n": "李"}, {"r": "藏", "n": "張"}]',
        ),
        ('<a href="/台">台</a>', "c/@text", "台", "<臺>", '<a href="/台">&lt;臺&gt;</a>'),
        ('{"price": "price 5"}', "c", "price", "cost", '{"price": "cost 5"}'),
    ],
)
def test_only_the_named_values_within_a_cell_change(cell, name, old, new, right):
    assert replaced(cell, name, old, new) == right


def test_a_code_at_fixed_positions_changes_only_if_it_keeps_its_length():
    cells = flat_row([("008", "1952 1952 chi")])
    assert naming.editing(cells, ["008/05-08"], lambda _: "1953") == {"008": ["1952 1953 chi"]}
    assert naming.editing(cells, ["008/05-08"], lambda _: "53") == {}


def test_joined_subfields_change_only_where_the_tests_hold():
    names = [("台一", "繪"), ("台二", "藏")]
    cells = Node(children=[Node("700", None, [Node("$a", a), Node("$e", e)]) for a, e in names])
    changes = naming.editing(cells, ["700[$e=繪]$ab"], lambda value: value.replace("台", "臺"))
    assert changes == {"700$a": ["臺一", "台二"]}
