"""Any order of batches, authorities and staff's decisions leaves the links true to the records.

For a long run, set UNIONCAT_SEQUENCES, as for test_state_machine.py.
"""

import os
from contextlib import suppress

import pytest
from django.core.management import CommandError
from django.db import transaction
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from catalog.changes import link_all
from catalog.curating import same_object, themes
from catalog.curating.people import edits
from catalog.errors import Refused
from catalog.models import Record
from catalog.models.people import Naming, Person, PersonEdit
from catalog.records.items import stream_items
from importers.models import Batch
from tests.archive import MAPPING, Archive, run
from tests.people import CTEXT, DILA, assert_all_agree, found, load_people

pytestmark = pytest.mark.slow

SEQUENCES = int(os.environ.get("UNIONCAT_SEQUENCES", 0))
HEADER = ("編號", "題名", "類別", "作者", "說明", "捐贈者", "上層", "系列", "網址")
DONOR = "高秘密"
NAMES = ["", "蘇軾", "眉山學士", "(元)周子安", "周子安", "林小滿"]
KEYS = {"east": "abcd", "west": "wxyz"}
PROJECTS = st.sampled_from(list(KEYS))
PLACES = st.integers(0, 3)
ROWS = st.dictionaries(
    PLACES,
    st.tuples(
        st.sampled_from(["漆器", "玉器", "林小滿"]),
        st.sampled_from(NAMES),
        st.none() | PLACES,
        st.sampled_from(["", "甲系列"]),
        st.integers(1, 3),
    ),
    min_size=2,
)
THEMES = st.sampled_from(["器物:漆器", "器物:玉器", "器物:林小滿", "書畫:繪畫"])
PICK = st.integers(0, 7)


def mapping(slug, shows_donor):
    text = MAPPING.replace("museum", slug).replace('"庫房"', '"備註"')
    text = text.replace(
        'org/{編號}"', 'org/objects/{網址}"\nparent = "{上層}"\nwithin = ["{系列}"]'
    )
    text += '[[rule]]\nelement = "creator"\nfield = "作者"\n'
    shown, hidden = '[[rule]]\nelement = "contributor"\n', '[[unmapped]]\nreason = "internal"\n'
    return text + (shown if shows_donor else hidden) + 'field = "捐贈者"\n'


def pick(things, place):
    things = list(things)
    return things[place % len(things)] if things else None


class Links(RuleBasedStateMachine):
    def __init__(self, folder, client):
        super().__init__()
        self.folder, self.client, self.archives = folder, client, {}
        self.transaction = transaction.atomic()
        self.transaction.__enter__()
        for slug in KEYS:
            archive = self.archives[slug] = Archive(folder)
            archive.slug = slug
            archive.map(mapping(slug, shows_donor=False))
        self.told_apart = set()

    @initialize(east=ROWS, west=ROWS)
    def start(self, east, west):
        self.deliver("east", east, complete=False)
        self.deliver("west", west, complete=False)

    @rule(slug=PROJECTS, rows=ROWS, complete=st.booleans())
    def deliver(self, slug, rows, complete):
        keys = KEYS[slug]
        table = [
            (
                keys[n],
                f"title{keys[n]}",
                kind,
                maker,
                "",
                DONOR,
                "" if up is None else keys[up],
                *rest,
            )
            for n, (kind, maker, up, *rest) in rows.items()
        ]
        with suppress(CommandError):
            self.archives[slug].publish_as_seen(table, *["--complete"] * complete, header=HEADER)

    @rule(slug=PROJECTS, place=PLACES, command=st.sampled_from(["withdraw", "reinstate"]))
    def withdraw_or_reinstate(self, slug, place, command):
        with suppress(CommandError):
            run(command, slug, KEYS[slug][place], "--publish")

    @rule(slug=PROJECTS, shows_donor=st.booleans())
    def change_mapping(self, slug, shows_donor):
        with suppress(CommandError):
            self.archives[slug].map(mapping(slug, shows_donor), "--publish")

    @rule(place=PICK)
    def undo_batch(self, place):
        if batch := pick(Batch.objects.filter(state="published").order_by("-id"), place):
            with suppress(CommandError):
                run("undo_batch", batch.pk, "--show-private")

    @rule(file=st.sampled_from([("dila.csv", DILA), ("ctext.csv", CTEXT)]), removes=st.booleans())
    def load_authority(self, file, removes):
        self.decide(load_people, self.folder, *file, *["--remove"] * removes)

    @rule(one=PICK, other=PICK)
    def merge_people(self, one, other):
        if people := list(Person.objects.public().order_by("id").values_list("id", flat=True)):
            self.decide(edits.merge, pick(people, one), pick(people, other), "boss")

    @rule(place=PICK, how=st.sampled_from(["take off", "record", "name", "member"]))
    def split_people(self, place, how):
        if not (naming := pick(Naming.objects.order_by("record", "id"), place)):
            return
        person, record = naming.person_id, naming.record_id
        if how == "member":
            self.decide(edits.detach, naming.member_id, "boss")
        elif how == "name":
            self.decide(edits.split_name, person, naming.key, "boss")
        else:
            self.decide(edits.move_records, person, [record], "boss", split=how == "record")
            assert not Naming.objects.filter(person=person, record=record).exists()

    @precondition(lambda self: PersonEdit.objects.exists())
    @rule(place=PICK)
    def undo_edit(self, place):
        self.decide(edits.undo, pick(PersonEdit.objects.order_by("-id"), place).pk, "boss")

    @rule(old=THEMES, new=THEMES)
    def move_theme(self, old, new):
        if self.decide(themes.move, old, new):
            assert not any(old in each["themes"] for each in self.records())

    @rule(place=PICK)
    def tell_objects_apart(self, place):
        pairs = [(each["number"], other) for each in self.records() for other in each["same_as"]]
        if pair := pick(pairs, place):
            self.decide(same_object.tell_apart, *pair)
            self.told_apart.add(frozenset(pair))

    def decide(self, act, *arguments, **options):
        """Whether it was done. No decision touches a record."""
        before = list(Record.objects.order_by("id").values())
        try:
            act(*arguments, **options)
        except (Refused, CommandError):
            return False
        assert list(Record.objects.order_by("id").values()) == before
        return True

    def records(self):
        return self.client.get("/api/records").json()["results"]

    @invariant()
    def the_links_are_those_of_the_public_records(self):
        records = {each["number"]: each for each in self.records()}
        items = {item.key: item for item in stream_items(Record.objects.all())}
        assert_all_agree(self.client)
        for item in items.values():
            record, parent = records[item.number], items.get(item.properties["parent"])
            is_loop = self.leads_back(item, items)
            assert record["parent"] == (parent.number if parent and not is_loop else None)
            assert record["parts"] == sum(e["parent"] == item.number for e in records.values())
            assert record["same_as"] == self.same_object(item, items.values())
            below = [e["key"] for e in records.values() if item.content.title in e["within"]]
            assert found(self.client, part_of=item.number) == "".join(sorted(below))
            (theme,) = record["themes"]
            filed = [e["key"] for e in records.values() if e["themes"] == [theme]]
            assert found(self.client, theme=theme) == "".join(sorted(filed))
        pages = ["/api/records", "/api/people", "/search", *(e.path for e in items.values())]
        shown = "".join(self.client.get(page).text for page in pages)
        assert [key for key in "abcdwxyz" if f"title{key}" in shown] == sorted(items)
        assert DONOR not in shown or any(e.content.values_of("contributor") for e in items.values())

    def leads_back(self, item, items):
        above = item
        for _step in items:
            if (above := items.get(above.properties["parent"])) in (None, item):
                break
        return above == item

    def same_object(self, item, items):
        sharing = [each for each in items if each.content.link == item.content.link]
        is_pair = len({each.project for each in sharing}) == len(sharing) == 2
        numbers = frozenset(each.number for each in sharing)
        return list(numbers - {item.number}) if is_pair and numbers not in self.told_apart else []

    def teardown(self):
        """Linking everything afresh finds nothing to change."""
        try:
            before = self.records(), self.client.get("/api/people").json()
            link_all()
            assert (self.records(), self.client.get("/api/people").json()) == before
        finally:
            transaction.set_rollback(True)
            self.transaction.__exit__(None, None, None)


def test_links_stay_true_in_any_order(db, tmp_path, client):
    options = settings(
        max_examples=SEQUENCES or 5,
        stateful_step_count=12,
        derandomize=not SEQUENCES,
        phases=[Phase.generate],
    )
    run_state_machine_as_test(lambda: Links(tmp_path, client), settings=options)
