import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from importers.rows.evaluator import Evaluator
from importers.rows.nodes import Kind, Node, decode, encode, flat_row

NAMES = st.text("ab/$@", min_size=1, max_size=3)
NODES = st.recursive(
    st.builds(Node, NAMES, st.none() | st.text(max_size=3), st.just([]), st.just(Kind.FIELD)),
    lambda inner: st.builds(
        Node, NAMES, st.none() | st.text(max_size=3), st.lists(inner), st.sampled_from(Kind)
    ),
    max_leaves=8,
)


def shape(node):
    return node.name, node.text, [shape(each) for each in node.children], node.kind


def maker(name, role):
    return Node("作者", None, [Node("姓名", name), Node("角色", role)])


@given(st.lists(NODES))
@pytest.mark.slow
def test_a_row_comes_back_from_storage_as_it_was(children):
    row = Node(children=children)
    assert shape(decode(encode(row))) == shape(row)


def test_a_flat_row_is_stored_as_plain_pairs():
    assert json.loads(encode(flat_row([("題名", "壺")]))) == [["題名", "壺"]]


def test_one_path_reads_groups_columns_and_json_alike():
    cell = '[{"姓名": "王甲", "角色": "繪"}, {"姓名": "李乙", "角色": "刻"}]'
    rows = [
        Node(children=[maker("王甲", "繪"), maker("李乙", "刻")]),
        flat_row([("作者/姓名", "李乙"), ("作者/角色", "刻")]),
        flat_row([("作者", cell)]),
    ]
    for row in rows:
        assert [each.text for each in Evaluator(row).find('作者[角色="刻"]/姓名')] == ["李乙"]
