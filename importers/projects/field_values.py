"""A field's values with their counts, kept in a file of their own until the project changes.

A field may have a million values, so they are counted, grouped and paged by SQLite.
"""

import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from hashlib import blake2b
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from django.conf import settings
from django.db.models import Max
from django.utils.translation import gettext as _

from catalog.models import Project
from catalog.support.progress import Progress, silent
from catalog.text.filing import filing_keys
from catalog.text.folding import key_of
from importers.corrections import naming
from importers.corrections.likeness import ValueLists, life_dates, likeness
from importers.models import Batch, Holding
from importers.projects.state import live_revision, state_of
from importers.rows.nodes import decode

# Raise it when the file's tables, or the way that values are cut or grouped, change.
_LAYOUT = 1
_CHUNK = 2000
_LARGEST_GROUP = 50
_FILED_LENGTH = 40
_ORDERS = {"count": "records DESC, text", "name": "filing, text"}

_COUNT = """
    INSERT INTO counted VALUES (?, ?)
    ON CONFLICT (text) DO UPDATE SET records = records + excluded.records
"""
_ARRANGE = """
    CREATE TABLE value AS SELECT
        text, records, key_of(text) AS folded, filing(text) AS filing,
        likeness(text) AS likeness, life_dates(text) AS born
    FROM counted;
    DROP TABLE counted;
    -- Among namesakes, a name without dates could be any of them.
    UPDATE value SET likeness = likeness || ' ' || born WHERE likeness IN (
        SELECT likeness FROM value WHERE born != '' GROUP BY 1 HAVING COUNT(DISTINCT born) > 1
    );
    CREATE INDEX by_count ON value (records DESC, text);
    CREATE INDEX by_name ON value (filing, text);
    CREATE INDEX by_likeness ON value (likeness);
    CREATE TABLE alike AS SELECT likeness, SUM(records) AS records
    FROM value WHERE likeness != '' GROUP BY 1 HAVING COUNT(*) > 1;
"""


class Value(NamedTuple):
    text: str
    records: int


class FieldValues:
    """One field's values in the project's current rows, held-back ones included."""

    def __init__(self, project: Project, field: str) -> None:
        self._project, self._field = project, field
        folder = Path(settings.DATA_DIR, "cache", "values", str(project.pk))
        self._stamp = _stamp_of(project)
        self._path = folder / f"{self._stamp}-{_digest(field)}.sqlite3"

    @property
    def are_counted(self) -> bool:
        return self._path.exists()

    def count(self, progress: Progress = silent) -> None:
        lists = ValueLists(live_revision(self._project).mapping, self._field)
        folder = self._path.parent
        folder.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=folder) as scratch:
            path = Path(scratch, "values")
            with closing(_new_database(path, holds_names=lists.holds_names)) as database:
                for counts in self._counts(lists, progress):
                    database.executemany(_COUNT, counts.items())
                progress(_("Looking for values that are alike"), 0, None)
                database.executescript(_ARRANGE)
            path.replace(self._path)
        current = _stamp_of(self._project)
        for each in folder.glob("*.sqlite3"):
            if not each.name.startswith((current, self._stamp)):
                each.unlink(missing_ok=True)

    def listed(self, typed: str = "", order: str = "count") -> "Rows":
        query = "SELECT text, records FROM value WHERE instr(folded, ?)"
        return Rows(self._path, query, _ORDERS[order], key_of(typed))

    def likenesses(self, typed: str = "") -> "Rows":
        """The shared form of each group of near-duplicates, the most used first."""
        query = """
            SELECT likeness FROM alike WHERE EXISTS (
                SELECT 1 FROM value WHERE value.likeness = alike.likeness AND instr(folded, ?)
            )
        """
        return Rows(self._path, query, "records DESC, likeness", key_of(typed))

    def group(self, shared: str) -> list[Value]:
        query = "SELECT text, records FROM value WHERE likeness = ?"
        rows = Rows(self._path, query, _ORDERS["count"], shared)
        return [Value(*row) for row in rows[0:_LARGEST_GROUP]]

    def _counts(self, lists: ValueLists, progress: Progress) -> Iterator[Counter[str]]:
        kept = Holding.objects.filter(record__project=self._project, entry__absence="")
        columns = ("record__key", "entry__row__stored_cells")
        rows = kept.filter(entry__row__isnull=False).order_by("record__key").values_list(*columns)
        total, done, after = kept.count(), 0, ""
        while chunk := list(rows.filter(record__key__gt=after)[:_CHUNK]):
            counts = Counter[str]()
            for _key, stored in chunk:
                values = naming.values_named(decode(stored), self._field)
                counts.update({item for value in values if value for item in lists.items(value)})
            yield counts
            done, after = done + len(chunk), chunk[-1][0]
            progress(_("Looking through the records"), done, total)


class Rows(Sequence[Any]):
    """A query that Django's Paginator can count and slice."""

    def __init__(self, path: Path, query: str, order: str, parameter: str) -> None:
        self._path, self._query, self._order, self._parameter = path, query, order, parameter

    def __len__(self) -> int:
        return int(self._fetch(f"SELECT COUNT(*) FROM ({self._query})")[0][0])

    def __getitem__(self, part: int | slice) -> Any:
        if isinstance(part, int):
            return self[part : part + 1][0]
        query = f"{self._query} ORDER BY {self._order} LIMIT ? OFFSET ?"
        return self._fetch(query, part.stop - part.start, part.start)

    def _fetch(self, query: str, *more: int) -> list[Any]:
        address = f"{self._path.absolute().as_uri()}?immutable=1&mode=ro"
        with closing(sqlite3.connect(address, uri=True)) as database:
            return database.execute(query, (self._parameter, *more)).fetchall()


def _new_database(path: Path, *, holds_names: bool) -> sqlite3.Connection:
    database = sqlite3.connect(path)
    database.create_function("key_of", 1, key_of)
    database.create_function("filing", 1, lambda text: filing_keys(text[:_FILED_LENGTH], 0)[0])
    database.create_function("likeness", 1, lambda text: likeness(text, is_name=holds_names))
    database.create_function("life_dates", 1, life_dates if holds_names else lambda text: "")
    database.execute("PRAGMA journal_mode = OFF")
    database.execute("CREATE TABLE counted (text TEXT PRIMARY KEY, records INTEGER)")
    return database


def _stamp_of(project: Project) -> str:
    state = state_of(project)
    # After a backup is restored, the same count of moves may be reached by other batches.
    times = Batch.objects.filter(project=project).aggregate(Max("published_at"), Max("undone_at"))
    return _digest(repr((_LAYOUT, state.moves, state.revision_id, times)))


def _digest(text: str) -> str:
    return blake2b(text.encode(), digest_size=8).hexdigest()
