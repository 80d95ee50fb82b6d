"""What long documents cost: to index, to search, and to the searches that are not for them."""

import hashlib
import random
import re
import subprocess
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from pathlib import Path
from urllib.parse import quote

import msgspec
from django.db import transaction

from benchmarks import measuring, pages
from benchmarks.broad_queries import broad_queries
from benchmarks.corpus import SEED, Corpus
from benchmarks.measuring import Client, Timings, report
from benchmarks.site import Site
from catalog.changes import changing
from catalog.content import SEARCHED
from catalog.files.media import store
from catalog.files.media.passages import Passage, write_passages
from catalog.models import Record
from catalog.records.items import items_numbered
from catalog.records.versions import write_versions

DOCUMENTS, PAGES = 2000, 100
_PAGE_LENGTHS = (800, 1000)
_WARMING_PER_KIND, _TIMED_PER_KIND = 2, 20
_HAN = re.compile("[\u4e00-\u9fff]{6,}")
_TARGET = "target: under 1.2 times at 1 million"


def measure(site: Site, corpus: Corpus, scratch: Path) -> None:
    """Gives a copy of the site its documents, and has the two take turns at each page."""
    other, source = Site(scratch / "documents"), scratch / "descriptions.json"
    # By another process: closing the database's file here would drop this one's locks on it.
    subprocess.run(["cp", "-a", site.folder, other.folder], check=True)
    descriptions = list(dict.fromkeys(filter(None, (row.description for row in corpus.originals))))
    source.write_bytes(msgspec.json.encode(descriptions))
    count = min(DOCUMENTS, corpus.size)
    _run_in(other, f"write_texts({str(source)!r}, {count})")
    run = _run_in(other, f"publish({count})")
    grown = other.megabytes("index/*/*") - site.megabytes("index/*/*")
    took = f"{run.seconds:.0f} s and {run.megabytes} MB to publish; {grown} MB of index"
    report(f"{count:,} documents of {PAGES} pages", took)

    broad = broad_queries(corpus, _WARMING_PER_KIND + _TIMED_PER_KIND)
    warming = len({query.kind for query in broad}) * _WARMING_PER_KIND
    mixes = {"exact": corpus.queries(warming + pages.QUERIES), "broad": [q.text for q in broad]}
    with site.serving_alone() as (plain, _pid), other.serving_alone() as (port, _other_pid):
        for match, queries in mixes.items():
            sides = [partial(pages.ask_for_results, Client(each), match) for each in (plain, port)]
            before, after = (taken[warming:] for taken in in_turn(sides, queries))
            report(f"  {match} page, without them", str(Timings.of(before)))
            report(f"  {match} page, with them", f"{ratios(before, after)}; {_TARGET}")
            if match == "broad":
                _report_apart(Client(port), queries[warming:], before, after)
        client = Client(port)
        for kind, queries in text_queries(descriptions, _TIMED_PER_KIND).items():
            taken = measuring.timings(lambda q: client.get(f"/search?in_text={quote(q)}"), queries)
            report(f"  in their text, {kind}", str(taken))


def _report_apart(
    client: Client, queries: Sequence[str], before: Sequence[float], after: Sequence[float]
) -> None:
    """A page that lists documents, where there was little or nothing, has more to do."""
    quotes = [b'class="passages' in client.get(f"/search?q={quote(each)}") for each in queries]
    for name, wanted in (("quote no document", False), ("quote one", True)):
        if any(chosen := [each == wanted for each in quotes]):
            some = (list(compress(taken, chosen)) for taken in (before, after))
            report(f"    {sum(chosen)} that {name}", ratios(*some))


def in_turn(sides: Sequence[Callable[[str], object]], queries: Sequence[str]) -> list[list[float]]:
    """Each side's milliseconds for each query. They take turns at going first."""
    taken: list[list[float]] = [[] for _ in sides]
    for place, query in enumerate(queries):
        for side in sorted(range(len(sides)), reverse=place % 2 == 1):
            taken[side] += measuring.milliseconds(sides[side], [query])
    return taken


def ratios(before: Sequence[float], after: Sequence[float]) -> str:
    median, p95 = (b / a for a, b in zip(Timings.of(before), Timings.of(after), strict=True))
    return (
        f"{sum(after) / sum(before):.2f} times in all, {median:.2f} at the median, {p95:.2f} at p95"
    )


def text_queries(descriptions: Sequence[str], count: int) -> dict[str, list[str]]:
    chance = random.Random(SEED)
    runs: list[str] = [run for description in descriptions for run in _HAN.findall(description)]

    def cut(length: int) -> str:
        start = chance.randrange(len(run := chance.choice(runs)) - length + 1)
        return run[start : start + length]

    kinds = {"one character": [1], "two": [2], "six": [6], "two words": [2, 3]}
    return {kind: [" ".join(map(cut, each)) for _ in range(count)] for kind, each in kinds.items()}


def pages_of(descriptions: Sequence[str], number: int) -> Iterator[Passage]:
    """A document of descriptions drawn at random, so it has more words than one on a topic."""
    chance = random.Random(SEED + number)
    for page in range(1, PAGES + 1):
        text, length = "", chance.randint(*_PAGE_LENGTHS)
        while len(text) < length:
            text += chance.choice(descriptions)
        yield Passage(page, text[:length])


def write_texts(source: str, count: int) -> None:
    descriptions = msgspec.json.decode(Path(source).read_bytes())
    for number, name in enumerate(_names(count)):
        store.path_of(name).parent.mkdir(parents=True, exist_ok=True)
        write_passages(store.path_of(name, "text"), pages_of(descriptions, number))


def publish(count: int) -> None:
    """Gives the texts to records from all over the catalogue, in one change."""
    numbers = list(Record.objects.public().order_by("id").values_list("id", flat=True))
    items = items_numbered(random.Random(SEED).sample(numbers, count))
    contents = []
    for item, name in zip(items, _names(count), strict=True):
        extras = dict(item.content.extras) | dict.fromkeys(("media", SEARCHED), (name,))
        contents.append(replace(item.content, extras=tuple(sorted(extras.items()))))
    with transaction.atomic():
        versions = write_versions(contents)
    with changing() as change:
        for item, version in zip(items, versions, strict=True):
            record = Record.objects.filter(pk=item.number)
            record.update(version=version, change=change, datestamp=change.datestamp)


def _names(count: int) -> list[str]:
    return [f"{hashlib.sha256(b'%d' % n).hexdigest()[:32]}.pdf" for n in range(count)]


def _run_in(site: Site, call: str) -> measuring.Run:
    """This process is bound to the first site's data folder."""
    script = f"from benchmarks import documents; documents.{call}"
    return site.run("shell", "--no-imports", "--command", script)
