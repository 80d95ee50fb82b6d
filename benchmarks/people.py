"""Times people's pages, their index, and a merge."""

import random
import time
from urllib.parse import quote

from benchmarks.corpus import SEED
from benchmarks.measuring import Client, report, timings
from catalog.curating.people import edits
from catalog.models.people import Person

_PAGES = 100
_PAGE_TARGET = "target: p95 under 100 ms at 1 million"


def measure(port: int) -> None:
    public = list(Person.objects.public().order_by("-records", "id").values_list("id", "name"))
    report("People", f"{Person.objects.count():,}, of whom records name {len(public):,}")
    if len(public) < 2:
        return
    client, drawn = Client(port), random.Random(SEED).choices(public, k=_PAGES + 10)
    for number, _name in drawn[_PAGES:]:
        Client(port).get(f"/people/{number}/")
    for label, some in (("at random", drawn[:_PAGES]), ("most named", public[:_PAGES])):
        taken = timings(lambda person: client.get(f"/people/{person[0]}/"), some)
        report(f"A person's page, {label}", f"{taken}; {_PAGE_TARGET}")
    taken = timings(lambda person: client.get(f"/people/?q={quote(person[1][:2])}"), drawn)
    report("A search for people", str(taken))
    for one, other in (public[:2], public[len(public) // 100 :][:2]):
        _merge(one[0], other[0])


def _merge(kept: int, merged: int) -> None:
    """Undoes the merge afterwards, so that a kept site stays as it was."""
    sizes = " and ".join(f"{Person.objects.get(pk=each).records:,}" for each in (kept, merged))
    start = time.perf_counter()
    edit = edits.merge(kept, merged, "benchmark")
    seconds = time.perf_counter() - start
    report("Merging two people", f"{seconds:.1f} s, with {sizes} records; target: under 5 s")
    edits.undo(edit.pk, "benchmark")
