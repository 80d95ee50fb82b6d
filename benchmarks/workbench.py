"""A librarian's everyday work: the list of records, and one correction."""

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.auth.models import User
from django.test import Client as Browser

from benchmarks.corpus import Corpus
from benchmarks.measuring import Client, Timings, milliseconds, report
from benchmarks.site import PROJECT
from catalog.models import Project
from importers import batches
from importers.batches.corrections import correct
from importers.models import Membership, Role
from workbench.records.finding import Candidates
from workbench.records.tabs import CODES, TABS

_TARGET_MS = 1000
_REPEATS = 5
_SEARCHES = 25
_CORRECTIONS = 10
_LIBRARIAN = "benchmark-librarian"
# The page says so in this notice when it stops for lack of time.
_CUT_SHORT = b'id="cut-short"'


def measure(port: int, corpus: Corpus) -> None:
    project = Project.objects.get(slug=PROJECT)
    with _logged_in(port, project) as client:
        _measure_list(client, project, corpus)
        _measure_corrections(client, project, corpus)


@contextmanager
def _logged_in(port: int, project: Project) -> Iterator[Client]:
    user, _is_new = User.objects.get_or_create(username=_LIBRARIAN)
    Membership.objects.get_or_create(user=user, project=project, role=Role.LIBRARIAN)
    browser = Browser()
    browser.force_login(user, "django.contrib.auth.backends.ModelBackend")
    try:
        name = settings.SESSION_COOKIE_NAME
        yield Client(port, {"Cookie": f"{name}={browser.cookies[name].value}"})
    finally:
        browser.logout()
        user.delete()


def _measure_list(client: Client, project: Project, corpus: Corpus) -> None:
    words = [each for each in corpus.queries(_SEARCHES) if each]
    keys = [corpus.row(number).link for number in _spread(corpus, _REPEATS)]
    problems = sorted(Candidates(project).present(CODES))
    lists: dict[str, Sequence[Mapping[str, object]]] = {
        **{f"tab {name}": [{"show": name}] * _REPEATS for name in TABS},
        "each problem": [{"problem": code} for code in problems] * _REPEATS,
        "a late page": [{"after": max(0, corpus.size - 100)}] * _REPEATS,
        "words of a title": [{"q": each} for each in words],
        "a key": [{"q": each} for each in keys],
        "part of every key": [{"q": "://"}, {"q": "http"}] * _REPEATS,
        "words that none has": [{"q": "無此題名"}, {"q": "nonesuch"}] * _REPEATS,
        "words within each tab": [{"show": name, "q": q} for name in TABS for q in words[:4]],
        "words within a problem": [{"problem": code, "q": q} for code in problems for q in words],
    }
    pages: list[bytes] = []

    def ask(query: Mapping[str, object]) -> None:
        pages.append(client.get(f"/staff/projects/{PROJECT}/records/?{urlencode(query)}"))

    ask({"q": words[0]})
    report("List of records", f"target: each under {_TARGET_MS:,} ms, and none cut short")
    for name, queries in lists.items():
        pages.clear()
        if taken := milliseconds(ask, queries):
            _report(name, taken, sum(_CUT_SHORT in page for page in pages))


def _measure_corrections(client: Client, project: Project, corpus: Corpus) -> None:
    """Each is undone, so a kept site keeps its records, though its history grows."""
    staging, publishing = [], []
    for number in _spread(corpus, _CORRECTIONS):
        row = corpus.row(number)
        title = f"{row.title}校訂"
        start = time.perf_counter()
        batch = correct(project, row.link, {"title": [title]}, author=_LIBRARIAN)
        staged = time.perf_counter()
        batches.publish(batch, author=_LIBRARIAN)
        staging.append((staged - start) * 1000)
        publishing.append((time.perf_counter() - staged) * 1000)
        try:
            if "校訂" not in client.get(f"/item/{number}/").decode():
                raise RuntimeError(f"Record {number} does not show its correction.")
        finally:
            batches.undo(batch, author=_LIBRARIAN)
    report("One correction", f"target: under {_TARGET_MS:,} ms")
    _report("saved and published", list(map(sum, zip(staging, publishing, strict=True))))
    report("    staging", str(Timings.of(staging)))
    report("    publishing and indexing", str(Timings.of(publishing)))


def _spread(corpus: Corpus, count: int) -> list[int]:
    return [1 + place * (corpus.size - 1) // (count - 1) for place in range(count)]


def _report(name: str, taken: list[float], cut_short: int = 0) -> None:
    verdict = "met" if max(taken) < _TARGET_MS and not cut_short else "MISSED"
    figures = f"median {Timings.of(taken).median:.0f} ms, slowest {max(taken):.0f} ms"
    report(f"  {name}", f"{figures}{f', {cut_short} cut short' if cut_short else ''}: {verdict}")
