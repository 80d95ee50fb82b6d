"""Real processes that are killed, run out of disk, or race."""

import json
import os
import resource
import signal
import sys
import termios
import time
import tomllib
from contextlib import suppress
from pathlib import Path

import pytest

from tests.archive import csv_text, row
from tests.installation import Installation, fetch

pytestmark = pytest.mark.slow

ROWS = 2100
# More than staging commits at once, so that a death can leave some of them behind.
MANY_ROWS = 6100
WRITER = "catalog.search.engines.tantivy.engine:EmbeddedWriter"
# Where it dies, at which call, the file's rows, and whether the batch is public by then.
DEATHS = [
    ("importers.batches.staging.entries:EntryWriter.write", 2, MANY_ROWS, False),
    ("importers.batches.publishing:make_live", 1, ROWS, False),
    (f"{WRITER}.add", 2, ROWS, False),
    (f"{WRITER}.commit", 1, ROWS, True),
    (f"{WRITER}.write_note", 1, ROWS, True),
]


def edition(delivery, number, count=ROWS):
    rows = [row(f"A{n}", f"edition{number} {n}") for n in range(count)]
    return delivery.file(f"{number}.csv", csv_text(rows))


def editions_in(site):
    return [each["lines"][0]["value"].split()[0] for each in site.records("museum")]


def found(address, word):
    return json.loads(fetch(f"{address}/api/records?q=%22{word}%22"))["count"]


def test_a_killed_import_leaves_all_or_nothing_and_needs_no_repair(site, delivery):
    site.run("import_records", "museum", edition(delivery, 0), "--publish")
    public = "edition0"
    with site.serving() as address:
        for number, (place, call, count, is_public) in enumerate(DEATHS, 1):
            path = edition(delivery, number, count)
            killed(site, place, call, "import_records", "museum", path, "--publish")
            public = f"edition{number}" if is_public else public
            assert editions_in(site) == [public] * ROWS
            assert found(address, public) == ROWS
            site.run("verify")
    assert (
        site.run_json("import_records", "museum", edition(delivery, 9), "--publish")["changed"]
        == ROWS
    )
    assert "staging" not in site.run("list_batches")


@pytest.mark.standalone
@pytest.mark.parametrize("command", [["list_batches"], ["show_batch", 1]])
def test_a_killed_batch_is_shown_as_failed(site, delivery, command):
    place = "importers.batches.staging.entries:EntryWriter.write"
    killed(site, place, 1, "import_records", "museum", edition(delivery, 0, 1))
    assert "Staging was interrupted" in site.run(*command)


@pytest.mark.standalone
def test_a_report_that_nobody_reads_is_no_failure(site, delivery):
    reader, writer = os.pipe()
    os.close(reader)
    path = edition(delivery, 0, 1)
    done = site.attempt("import_records", "museum", path, "--publish", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr, editions_in(site)) == (0, "", ["edition0"])


def killed(site, place, call, *command):
    program = (sys.executable, Path(__file__).with_name("dying.py"), place, str(call))
    done = Installation(site.folder, program, **site.environment).attempt(*command)
    assert done.returncode == -signal.SIGKILL, done.stderr


def workers_on(site):
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            is_worker = b"multiprocessing.spawn" in (process / "cmdline").read_bytes()
            if is_worker and bytes(site.folder) in (process / "environ").read_bytes():
                found.append(process.name)
    return found


@pytest.mark.standalone
@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="one core starts no worker")
@pytest.mark.parametrize("death", [signal.SIGKILL, signal.SIGINT])
def test_no_worker_outlives_a_killed_import(site, delivery, death):
    path = delivery.file("long.csv", csv_text([row(f"A{n}") for n in range(100_000)]))
    process = site.start(
        *("import_records", "museum", path, "--publish"),
        # A suite that a shell started in the background ignores SIGINT, and so would its children.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not workers_on(site):
        assert process.poll() is None
        time.sleep(0.05)
    # Once when the worker is at its jobs, and once while it starts.
    time.sleep(1.5 if death == signal.SIGKILL else 0)
    process.send_signal(death)
    # A worker that lived on would hold the pipe of standard error open.
    process.communicate(timeout=60)
    assert (process.returncode, workers_on(site)) == (-death, [])
    assert "Published records: 0" in site.run("verify")


def kinds_in(site):
    """The type of every record, and that of the mapping."""
    records = site.records("museum")
    kinds = {line["value"] for each in records for line in each["lines"] if line["label"] == "型式"}
    (rule,) = [
        each
        for each in tomllib.loads(site.run("dump_mapping", "museum"))["rule"]
        if each.get("label") == "型式"
    ]
    return len(records), kinds | {rule["default"]}


@pytest.mark.standalone
def test_a_killed_mapping_change_or_undo_leaves_the_records_with_their_mapping(site, delivery):
    site.run("import_records", "museum", edition(delivery, 0), "--publish")
    change = ("set_default", "museum", "type", "kind1", "--publish")
    for place, call, command, kind in [
        ("importers.batches.staging.entries:EntryWriter.write", 2, change, "實體物件"),
        ("importers.batches.publishing:make_live", 1, change, "實體物件"),
        (f"{WRITER}.commit", 1, change, "kind1"),
        ("importers.batches.publishing:make_live", 1, ("undo_batch", 4), "kind1"),
        (f"{WRITER}.add", 2, ("undo_batch", 4), "kind1"),
        (f"{WRITER}.commit", 1, ("undo_batch", 4), "實體物件"),
    ]:
        killed(site, place, call, *command)
        assert kinds_in(site) == (ROWS, {kind})
    site.run("verify")
    states = [each["state"] for each in site.run_json("list_batches")]
    assert states == ["published", "failed", "staged", "undone"]


@pytest.mark.standalone
def test_a_disk_that_fills_leaves_all_or_nothing(site, delivery):
    site.run("import_records", "museum", edition(delivery, 0), "--publish")
    public, refusals = "edition0", 0
    for number, kilobytes in enumerate((50, 1000, 2800, 3600, 50_000), 1):
        limits = (kilobytes * 1024, resource.RLIM_INFINITY)
        done = site.attempt(
            *("import_records", "museum", edition(delivery, number), "--publish"),
            preexec_fn=lambda limits=limits: resource.setrlimit(resource.RLIMIT_FSIZE, limits),
        )
        assert "Traceback" not in done.stderr
        refusals += done.returncode
        public = public if done.returncode else f"edition{number}"
        assert editions_in(site) == [public] * ROWS
    assert (public, refusals >= 2) == ("edition5", True)
    site.run("verify")


def test_two_imports_at_once_both_end_correctly(site, delivery):
    paths = [edition(delivery, number) for number in (1, 2)]
    racers = [site.start("import_records", "museum", path, "--publish", "--json") for path in paths]
    summaries = [json.loads(racer.communicate(timeout=300)[0]) for racer in racers]
    assert sorted((each["new"], each["changed"]) for each in summaries) == [(0, ROWS), (ROWS, 0)]
    last = 1 if summaries[0]["changed"] else 2
    assert editions_in(site) == [f"edition{last}"] * ROWS
    site.run("verify")


@pytest.mark.standalone
def test_long_work_shows_progress_only_on_a_terminal(site, delivery):
    screen, terminal = os.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    site.attempt("import_records", "museum", edition(delivery, 1), stderr=terminal)
    assert b"Reading rows" in os.read(screen, 10_000)
    os.close(screen)
    os.close(terminal)
    assert site.attempt("import_records", "museum", edition(delivery, 2)).stderr == ""
