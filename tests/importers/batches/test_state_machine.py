"""Any order of batches, against a simple model, beside a project with secrets planted in it.

For a long run, set UNIONCAT_SEQUENCES=1000, and add `--dist load`. That run is not seeded.
"""

import os
import re
import sys
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import count

import pytest
from hypothesis import Phase, event, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from msgspec import structs
from PIL import Image

from catalog.errors import Refused
from catalog.models import Project
from catalog.records.items import stream_items
from importers import batches
from importers.batches import corrections, renaming
from importers.mapping import parse_mapping
from importers.mapping.editing import default_rule
from importers.models import Batch, Entry
from importers.projects import uploads
from importers.projects.state import live_revision
from tests.archive import Archive, csv_text, run
from tests.importers.batches.model import (
    Catalogue,
    Intent,
    Key,
    Row,
    Rules,
    as_xml,
    effects,
    named_keys,
    said_by,
    undone,
    with_change,
)
from tests.importers.batches.planted_sources import SOURCES
from tests.importers.batches.planting import Planting

pytestmark = pytest.mark.slow

SEQUENCES = int(os.environ.get("UNIONCAT_SEQUENCES", 0))
# A long run starts a new site after so many, or its home page would grow slow.
PER_SITE = 20
KEYS = st.sampled_from(["A1", "A2", "A3"])
MOSTLY = st.sampled_from([True, True, False])
ROWS = st.lists(st.tuples(KEYS, MOSTLY, MOSTLY, MOSTLY), min_size=1, max_size=3)
CHANGES = st.fixed_dictionaries(
    {
        "title": st.sampled_from(["題名", "捐贈者"]),
        "shows_phone": st.booleans(),
        "shows_price": st.booleans(),
        "only_open": st.booleans(),
    }
)
TYPED = {"題名": "title{}x", "捐贈者": "donor{}x", "電話": "phone{}x", "公開": "是"}
WORD = re.compile(r"[a-z]+\d+x|實體物件|文字|聲音")
_serials = count()
parsed = lru_cache(parse_mapping)


@dataclass(eq=False)
class Asked:
    batch: Batch
    intent: Intent
    # The catalogue, and the count of its changes, when somebody last staged the batch on purpose.
    seen: Catalogue
    seen_at: int | None
    # Once it is published.
    applied_at_once: int = 0
    before: Catalogue | None = None
    touched: dict | None = None
    has_lost_ground: bool = False


class Batches(Planting):
    def __init__(self, folder, client):
        super().__init__(folder / "planted", client)
        self.files, self.slug = Archive(folder), f"p{next(_serials)}"
        self.model, self.clock, self.checked_at = Catalogue(Rules(), {}), 0, 0
        self.open, self.published, self.objects = [], [], {}
        self.delivered, self.pictured, self.applied_at_once = [], set(), 0
        batches.change_mapping(self.model.rules.text(self.slug))
        self.project = Project.objects.get(slug=self.slug)

    @initialize(tables=st.lists(st.tuples(ROWS, st.booleans()), max_size=4))
    def start(self, tables):
        for rows, now in tables:
            self.upload(rows, complete=False, change=None, now=now)

    @rule(rows=ROWS, complete=st.booleans(), change=st.none() | CHANGES, now=st.booleans())
    def upload(self, rows, complete, change, now):
        self.deliver(tuple(Row(next(_serials), *each) for each in rows), complete, change, now)

    @precondition(lambda self: self.delivered)
    @rule(data=st.data(), complete=st.booleans(), now=st.booleans())
    def upload_an_old_file(self, data, complete, now):
        self.deliver(self.pick(data, self.delivered), complete, None, now)

    def deliver(self, rows, complete, change, now):
        self.delivered.append(rows)
        rules = self.changed_rules(change or {})
        upload = uploads.receive(self.project, [self.files.file("records.xml", as_xml(rows))])
        text = rules and rules.text(self.slug)
        batch = batches.stage_upload(upload, mapping_text=text, complete=complete)
        self.note(batch, Intent(rows, complete, rules), now)

    @rule(change=CHANGES, is_librarian=st.booleans(), now=st.booleans())
    def change_mapping(self, change, is_librarian, now):
        if rules := self.changed_rules(change):
            batch = batches.change_mapping(rules.text(self.slug), may_publish=is_librarian)
            assert batch or is_librarian
            self.note(batch, Intent(rules=rules), now)

    @precondition(lambda self: self.objects or not self.model.keys)
    @rule()
    def change_key(self):
        rules = self.changed_rules({"key": {"編號": "舊號", "舊號": "編號"}[self.model.rules.key]})
        is_done = self.succeeds("key", batches.change_mapping, rules.text(self.slug))
        assert is_done == (not self.objects)
        if is_done:
            self.note(None, Intent(rules=rules), now=False)

    @rule(kind=st.sampled_from(["文字", "聲音"]), now=st.booleans())
    def change_default(self, kind, now):
        if rules := self.changed_rules({"kind": kind}):
            rule_id = default_rule(live_revision(self.project).mapping, "type", None).id
            self.note(batches.change_default(self.project, rule_id, kind), Intent(rules=rules), now)

    @precondition(lambda self: any(each.words for each in self.model.keys.values()))
    @rule(data=st.data(), now=st.booleans())
    def withdraw(self, data, now):
        key = data.draw(st.sampled_from([k for k, each in self.model.keys.items() if each.words]))
        self.note(batches.withdraw(self.project, [key]), Intent(withdraw=key), now)

    @precondition(lambda self: self.gone())
    @rule(data=st.data(), now=st.booleans())
    def reinstate(self, data, now):
        key = data.draw(st.sampled_from(self.gone()))
        self.note(batches.reinstate(self.project, [key]), Intent(reinstate=key), now)

    @precondition(lambda self: self.in_the_source())
    @rule(data=st.data(), field=st.sampled_from(list(TYPED)), fills=MOSTLY, now=MOSTLY)
    def correct(self, data, field, fills, now):
        key = data.draw(st.sampled_from(self.in_the_source()))
        value = TYPED[field].format(next(_serials)) * fills
        batch = corrections.correct(self.project, key, {field: [value]})
        self.note(batch, Intent(correct=key, changes=((field, value),)), now)

    @precondition(lambda self: self.titled())
    @rule(data=st.data(), is_merge=st.booleans(), now=MOSTLY)
    def replace(self, data, is_merge, now):
        key = data.draw(st.sampled_from(self.titled()))
        old, new = self.model[key].latest.fields["題名"], f"title{next(_serials)}x"
        if is_merge:
            batch = corrections.merge_values(self.project, "題名", [old], new)
        else:
            batch = corrections.replace_text(self.project, old, new, "題名")
        self.note(batch, Intent(correct=key, changes=(("題名", new),), replace=old), now)

    @precondition(lambda self: self.from_files())
    @rule(data=st.data(), field=st.sampled_from(list(TYPED)), fills=MOSTLY, now=MOSTLY)
    def merge_a_sheet(self, data, field, fills, now):
        key = data.draw(st.sampled_from(self.from_files()))
        value = TYPED[field].format(next(_serials)) * fills
        sheet = self.files.file("some.csv", csv_text([(key, value)], (self.model.rules.key, field)))
        batch = batches.import_files(self.project, [sheet], merge=True)
        self.note(batch, Intent(correct=key, changes=((field, value),), is_merge=True), now)

    @precondition(lambda self: self.from_files())
    @rule(number=KEYS, now=MOSTLY)
    def send_a_picture(self, number, now):
        # Not beside the sheets, which would bring it along.
        path = self.files.file(f"pictures/{number}.png", b"")
        Image.new("RGB", (4, 4), "red").save(path)
        self.note(batches.import_files(self.project, [path]), Intent(picture=number), now)

    @precondition(lambda self: self.model.keys)
    @rule()
    def rename(self):
        batch = renaming.rename(self.project, {"name": f"計畫{next(_serials)}"})
        asked = Asked(batch, Intent(rules=self.model.rules), self.model, self.clock)
        asked.before, asked.touched, asked.applied_at_once = self.model, {}, self.applied_at_once
        self.published.append(asked)
        self.move(*self.model)

    @rule(number=KEYS, has_title=MOSTLY, now=MOSTLY)
    def add_by_hand(self, number, has_title, now):
        row = Row(next(_serials), number, has_title, has_donor=True, is_open=True, is_typed=True)
        before = self.model[row.fields[self.model.rules.key]]
        is_taken = bool(before.published or (before.latest and not before.absence))
        try:
            batch = corrections.add_record(self.project, {k: [v] for k, v in row.fields.items()})
        except Refused:
            assert is_taken
            return
        assert not is_taken
        self.note(batch, Intent((row,)), now)

    @precondition(lambda self: self.open)
    @rule(data=st.data())
    def restage(self, data):
        asked = self.pick(data, self.open)
        if asked.intent.is_merge and asked.intent.correct not in self.from_files():
            return  # The model has no rows with only some fields.
        if self.succeeds("restage", batches.restage, asked.batch):
            if own := asked.intent.rules:
                rules = with_change(asked.seen.rules, own, self.model.rules)
                asked.intent = asked.intent._replace(rules=rules if asked.batch.remaps else None)
            asked.seen, asked.seen_at = self.model, self.clock
        else:
            assert asked.seen_at != self.clock
            asked.seen_at = None

    @precondition(lambda self: self.open)
    @rule(data=st.data())
    def publish(self, data):
        self.try_to_publish(self.pick(data, self.open))

    @precondition(lambda self: self.open)
    @rule(data=st.data())
    def discard(self, data):
        asked = self.pick(data, self.open)
        batches.discard(asked.batch)
        self.open.remove(asked)
        assert not self.succeeds("publish a discarded batch", batches.publish, asked.batch)

    @precondition(lambda self: self.published)
    @rule(data=st.data())
    def undo(self, data):
        self.try_to_undo(self.pick(data, self.published))

    def teardown(self):
        """Tries whatever is left, oldest first, which is the order most likely to do harm."""
        if sys.exception():
            return
        self.change_default("文字" if self.model.rules.kind == "聲音" else "聲音", now=True)
        for asked in list(self.open):
            self.try_to_publish(asked)
            self.the_catalogue_is_the_model()
        for asked in [*self.published, *reversed(self.published)]:
            if asked in self.published:
                self.try_to_undo(asked)
                self.the_catalogue_is_the_model()
        if self.objects:
            self.change_key()
        super().teardown()

    def try_to_undo(self, asked):
        model = self.model
        if not self.succeeds("undo", partial(batches.undo, show_private=True), asked.batch):
            # Unless a mapping has applied at once since, or an earlier batch was undone from under
            # it, the last batch can always be undone.
            is_last = asked is self.published[-1] and not asked.has_lost_ground
            assert not is_last or asked.applied_at_once < self.applied_at_once
            return
        left = asked.intent.rules or asked.before.rules
        rules, keys = with_change(left, asked.before.rules, model.rules), dict(model.keys)
        anew = Entry.objects.filter(batch__request__undoes=asked.batch.pk, stands=True)
        made_anew = set(anew.values_list("record__key", flat=True))
        for key in made_anew:
            made = asked.touched.get(key, asked.before[key])
            keys[key] = undone(asked.before[key], made, model[key], rules)
        for key in asked.touched.keys() - made_anew:
            assert model[key] == asked.touched[key], "overwrote a record"
            assert model.rules == left, "went back to a version of another mapping"
            keys[key] = asked.before[key]
        for later in self.published[self.published.index(asked) :]:
            later.has_lost_ground = True
        self.published.remove(asked)
        self.move(rules, {key: each for key, each in keys.items() if each != Key()})

    @invariant()
    def the_catalogue_is_the_model(self):
        items = list(stream_items(self.project.records.all()))
        assert {item.key: words_of(item) for item in items} == {
            key: each.words for key, each in self.model.keys.items() if each.words
        }
        live, wanted = live_revision(self.project).mapping, self.model.rules.text(self.slug)
        assert in_order(live) == in_order(parsed(wanted.replace("館藏計畫", live.project.name)))
        for item in items:
            identity = item.content.values_of("identifier")
            assert self.objects.setdefault(item.number, identity) == identity
            assert not item.content.images or identity[0] in self.pictured

    @invariant()
    def nothing_private_is_shown(self):
        if self.checked_at == self.clock:
            return
        self.checked_at = self.clock
        pages = [f"/api/records?project={self.slug}", f"/search?project={self.slug}"]
        # The page itself also shows related records, which are other sequences'.
        pages += [f"/item/{number}/record.xml" for number in self.objects]
        pages.append(f"/oai?verb=ListRecords&metadataPrefix=oai_dc&set={self.slug}")
        shown = "".join(self.client.get(page).text for page in pages)
        if any(each.words for each in self.model.keys.values()):
            export = self.files.folder / "export.csv"
            run("export_records", self.slug, "--format", "csv", "--output", export)
            shown += export.read_text()
        for word in self.model.rules.private_words:
            assert not re.search(rf"{word}\d+x", shown)
            found = self.client.get(f"/api/records?project={self.slug}&q={word}*").json()
            assert found["count"] == 0

    def try_to_publish(self, asked):
        intent, seen, model = asked.intent, asked.seen, self.model
        if not self.succeeds("publish", batches.publish, asked.batch):
            assert asked.seen_at != self.clock, "refused, though nothing has changed"
            return
        touched = effects(intent, model, seen)
        for key in named_keys(intent, model) & touched.keys():
            now, then = model[key], seen[key]
            # A new key applies at once to an empty project, and has then nothing to overwrite.
            if now.latest or model.rules.key == seen.rules.key:
                assert said_by(now) == said_by(then), "overwrote a row"
        assert not intent.rules or model.rules == seen.rules, "overwrote a mapping"
        asked.before, asked.touched, asked.applied_at_once = model, touched, self.applied_at_once
        self.open.remove(asked)
        self.published.append(asked)
        self.move(intent.rules or model.rules, model.keys | touched)
        if intent.picture:
            self.pictured.add(intent.picture)
            shown = {item.key: item for item in stream_items(self.project.records.all())}
            assert all(shown[key].content.images for key, each in touched.items() if each.words)

    def note(self, batch, intent, now):
        if batch is None:
            assert not self.model.keys
            self.applied_at_once += 1
            self.move(intent.rules, {})
            return
        self.open.append(asked := Asked(batch, intent, self.model, self.clock))
        if now:
            self.try_to_publish(asked)

    def move(self, rules, keys):
        self.model, self.clock = Catalogue(rules, keys), self.clock + 1

    def changed_rules(self, change):
        rules = self.model.rules._replace(**change)
        return None if rules == self.model.rules else rules

    def gone(self):
        return [key for key, each in self.model.keys.items() if each.published and not each.words]

    def in_the_source(self):
        return [key for key, each in self.model.keys.items() if each.absence != "source"]

    def from_files(self):
        return [key for key in self.in_the_source() if not self.model[key].latest.is_typed]

    def titled(self):
        rows = {key: each.latest for key, each in self.model.keys.items()}
        return [key for key, row in rows.items() if row and row.fields["題名"]]

    def pick(self, data, among):
        return among[-1 - data.draw(st.integers(0, len(among) - 1))]

    def succeeds(self, name, act, argument):
        try:
            act(argument)
        except Refused:
            event(f"{name}: refused")
            return False
        event(f"{name}: done")
        return True


def in_order(mapping):
    """Joining two changes may list the unmapped fields in another order."""
    return structs.replace(mapping, unmapped=sorted(mapping.unmapped, key=lambda each: each.field))


def words_of(item):
    return frozenset(WORD.findall(" ".join(line.value for line in item.content.lines)))


def sequences_by_site():
    """How many sequences each new site gets."""
    if SEQUENCES:
        return [min(PER_SITE, SEQUENCES - done) for done in range(0, SEQUENCES, PER_SITE)]
    return [4, pytest.param(PER_SITE, marks=pytest.mark.slow)]


@pytest.mark.parametrize("sequences", sequences_by_site())
def test_batches_keep_their_promises_in_any_order(db, tmp_path, client, sequences):
    options = settings(
        max_examples=sequences,
        stateful_step_count=10,
        derandomize=not SEQUENCES,
        # Shrinking takes minutes, and a sequence is short enough to read.
        phases=[Phase.generate],
    )
    run_state_machine_as_test(lambda: Batches(tmp_path, client), settings=options)


@pytest.mark.standalone
@pytest.mark.parametrize("kind", SOURCES)
def test_no_kind_of_source_shows_its_secrets(db, tmp_path, client, kind):
    """The short run draws only some kinds."""
    machine = Planting(tmp_path, client)
    machine.draft(kind, has_closed_row=False)
    machine.teardown()
