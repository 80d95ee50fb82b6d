"""The state machine's second project: secrets come in one kind of source, under its draft."""

import io
import zipfile
from contextlib import suppress
from itertools import count

from django.core.management import CommandError
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule
from PIL import Image

from catalog.content import is_web_url
from catalog.formats.exports import EXPORTS, RECORD_FORMATS
from catalog.models import Record
from importers.models import Batch
from tests.archive import Archive, run, run_json
from tests.importers.batches.planted_sources import (
    SECRET,
    SOURCES,
    WITH_FILES,
    WITHHELD_SIZE,
    Plant,
)

# Whether each row is closed.
CLOSED = st.lists(st.booleans(), min_size=1, max_size=3)
# 24.123456 is a sensitive specimen's latitude.
FORBIDDEN = (SECRET.encode(), SECRET.encode("utf-16-be"), b"24.12345")
_serials = count()


class Planting(RuleBasedStateMachine):
    """No model is needed: under the draft, no order of steps may ever show a secret."""

    def __init__(self, folder, client):
        super().__init__()
        self.client, self.kind, self.searched_at = client, None, None
        self.planted = Archive(folder)
        self.planted.slug = f"planted{next(_serials)}"

    @initialize(kind=st.sampled_from(list(SOURCES)), has_closed_row=st.booleans())
    def draft(self, kind, has_closed_row):
        """The draft may see no closed row, and must cope with later ones."""
        self.kind = kind
        folder, slug = self.written([False, False, has_closed_row]), self.planted.slug
        self.planted.map(run("suggest_mapping", folder, f"--slug={slug}", "--institution=館"))
        run("publish_batch", run_json("import_records", slug, folder)["batch"])
        contents = [item.content for item in self.planted.items().values()]
        assert len(contents) >= 2, f"{self.kind} gave nothing to search"
        assert self.kind not in WITH_FILES or any(each.images or each.extras for each in contents)

    @rule(closed=CLOSED, flags=st.sets(st.sampled_from(["--publish", "--complete", "--merge"])))
    def plant(self, closed, flags):
        self.attempt("import_records", self.planted.slug, self.written(closed), *sorted(flags))

    @rule(
        command=st.sampled_from(["publish_batch", "restage_batch", "undo_batch"]),
        back=st.integers(0, 1),
    )
    def move_a_planted_batch(self, command, back):
        state = "published" if command == "undo_batch" else "staged"
        among = Batch.objects.filter(project__slug=self.planted.slug, state=state).order_by("-id")
        if some := list(among[:2]):
            # Even so: the draft never made a secret public.
            flags = ["--show-private"] * (command == "undo_batch")
            self.attempt(command, some[back % len(some)].pk, *flags)

    @rule(step=st.sampled_from(["remap", "withdraw", "reinstate", "replace"]), at=st.integers(0, 2))
    def change_the_planted(self, step, at):
        slug = self.planted.slug
        if step == "remap":
            more = f'\n[[rule]]\nelement = "source"\nlabel = "{next(_serials)}"\ndefault = "館"\n'
            path = self.planted.file("mapping.toml", run("dump_mapping", slug) + more)
            self.attempt("load_mapping", path, "--publish")
        elif step == "replace":
            self.attempt("replace_text", slug, "茶行", "茶行的", "--publish")
        else:
            keys = (
                Record.objects.filter(project__slug=slug)
                .order_by("id")
                .values_list("key", flat=True)
            )
            self.attempt(step, slug, keys[at % len(keys)], "--publish")

    def teardown(self):
        if self.kind:
            self.plant([True, False, True], {"--publish"})
            self.no_secret_is_shown()

    def written(self, closed):
        plants = [Plant(f"B{n}", next(_serials), each) for n, each in enumerate(closed, 1)]
        folder = f"delivery{next(_serials)}"
        for name, content in SOURCES[self.kind](plants).items():
            self.planted.file(f"{folder}/{name}", content)
        return self.planted.folder / folder

    def attempt(self, command, *arguments):
        with suppress(CommandError):
            run(command, *arguments)

    @invariant()
    def no_secret_is_shown(self):
        assert self.client.get(f"/api/records?q={SECRET}*").json()["count"] == 0
        for address, content in self.all_that_is_public():
            assert not any(each in content for each in FORBIDDEN), f"{self.kind}: {address}"

    def all_that_is_public(self):
        slug = self.planted.slug
        listing = self.fetched(f"/api/records?project={slug}")
        yield "the API", listing
        # The rest is made from the same records, so it changes only with them.
        changes = Record.objects.filter(project__slug=slug).order_by("id").values_list("change")
        if (state := (listing, list(changes))) == self.searched_at:
            return
        self.searched_at = state
        for address in self.addresses():
            yield address, self.fetched(address)
        run("mapping_report", slug, "--output", report := self.planted.folder / "report.html")
        yield "the report", report.read_bytes()

    def addresses(self):
        slug = self.planted.slug
        yield from ("/", f"/projects/{slug}/", f"/api/suggest?q={SECRET[:-1]}")
        yield from (f"{page}?project={slug}" for page in ("/search", "/map"))
        yield from (f"/search/download.{name}?project={slug}" for name in EXPORTS)
        yield f"/oai?verb=ListRecords&metadataPrefix=oai_dc&set={slug}"
        for item in self.planted.items().values():
            yield from (item.path, f"{item.path}manifest.json")
            yield from (f"{item.path}record.{suffix}" for suffix in RECORD_FORMATS)
            media = dict(item.content.extras).get("media", ())
            yield from (f"{item.path}media/{name}" for name in media if not is_web_url(name))
            yield from (f"{item.path}images/{name}" for name in item.content.images)

    def fetched(self, address):
        response = self.client.get(address)
        content = b"".join(response) if response.streaming else response.content
        assert response.status_code in (200, 404), address
        if response.get("Content-Type") == "image/jpeg":
            assert Image.open(io.BytesIO(content)).size != WITHHELD_SIZE, address
        if content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(content)) as zipped:
                return b"".join(map(zipped.read, zipped.namelist()))
        return content
