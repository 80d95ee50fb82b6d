from contextlib import suppress
from itertools import count

import pytest
from django.core.management import CommandError
from hypothesis import given, settings
from hypothesis import strategies as st

from importers.models import Holding
from tests.archive import MAPPING, outcomes, row, run, run_json

KEYS = st.sampled_from(["A1", "A2", "A3", "A4"])
ROWS = st.builds(
    row,
    KEYS | st.just(""),
    title=st.sampled_from(["玉璧", "玉琮", ""]),
    note=st.sampled_from(["", '素,"面"\n無紋']),
    store=st.sampled_from(["B1", "B2"]),
)
TABLES = st.lists(ROWS | st.just(("A5", "殘列")), min_size=1, max_size=7)
STEPS = st.one_of(
    st.tuples(st.sampled_from(["import", "complete"]), TABLES),
    st.tuples(st.just("import"), st.just([row("A1"), row("A2"), row("A3")])),
    st.tuples(st.sampled_from(["withdraw", "reinstate"]), KEYS),
    st.tuples(st.just("default"), st.sampled_from(["文字", "聲音"])),
)
_projects = count()


def start_afresh(archive):
    archive.slug = f"p{next(_projects)}"
    archive.map(MAPPING.replace("museum", archive.slug))
    archive.publish([row("A1"), row("A2", title="")])


def take(archive, step):
    """The published batch's summary, or None if the step was refused."""
    verb, argument = step
    with suppress(CommandError):
        if verb in ("import", "complete"):
            return archive.publish(argument, *["--complete"] * (verb == "complete"))
        arguments = ["type", argument] if verb == "default" else [argument]
        return run_json(
            verb.replace("default", "set_default"), archive.slug, *arguments, "--publish"
        )
    return None


def everything(archive):
    holdings = Holding.objects.filter(record__project__slug=archive.slug).order_by("record")
    return archive.contents(), run("dump_mapping", archive.slug), list(holdings.values())


@pytest.mark.slow
@settings(max_examples=40)
@given(table=TABLES)
def test_rows_always_add_up(archive, table):
    start_afresh(archive)
    before = archive.contents()
    summary = archive.publish(table)
    after = archive.contents()
    assert summary["rows"] == len(table) == sum(outcomes(summary).values())
    assert summary["new"] == len(after.keys() - before.keys())
    assert summary["changed"] == sum(after[key] != before[key] for key in before)


@pytest.mark.slow
@settings(max_examples=25)
@given(steps=st.lists(STEPS, min_size=2, max_size=5))
def test_undoing_in_reverse_restores_every_earlier_state(archive, steps):
    start_afresh(archive)
    history = []
    for step in steps:
        before = everything(archive)
        if summary := take(archive, step):
            history.append((summary["batch"], before))
        else:
            assert everything(archive) == before
    for batch, before in reversed(history):
        run("undo_batch", batch)
        assert everything(archive) == before


def test_a_point_is_kept_and_given_in_the_api(archive, client):
    archive.publish([row("A1", note="23,120.2"), row("A2")])
    summary = archive.map(MAPPING.replace("[record]", '[record]\npoint = "{說明}"'), "--publish")
    assert outcomes(summary) == {"changed": 1, "unchanged": 1}
    records = client.get("/api/records").json()["results"]
    assert {each["key"]: each["point"] for each in records} == {"A1": [23.0, 120.2], "A2": None}
