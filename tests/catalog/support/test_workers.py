import os
import signal
import subprocess
import sys
import tempfile
import time

import pytest
from django.utils import translation
from django.utils.translation import gettext

from catalog.support import workers
from catalog.support.workers import shared_out
from tests.installation import Installation, wait_until
from tests.needs import ROOT


def echo(job: tuple[int, str]) -> tuple[str, int, str]:
    parent, text = job
    if text == "bad":
        raise ValueError(text)
    if text == "fatal" and os.getpid() != parent:
        os.kill(os.getpid(), signal.SIGKILL)
    return text, os.getpid(), gettext("Indexing")


@pytest.fixture(autouse=True)
def _one_spare_core(monkeypatch):
    monkeypatch.setattr(workers, "spare_cores", lambda: 1)


def run(texts, seen):
    """The texts come once a worker has answered. `seen` gets every result."""

    def jobs():
        deadline, count = time.monotonic() + 60, 0
        while all(pid == os.getpid() for _text, pid, _word in seen):
            assert time.monotonic() < deadline
            time.sleep(0.02)
            yield count, (os.getpid(), "")
            count += 1
        for number, text in enumerate(texts, count):
            yield number, (os.getpid(), text)

    with shared_out(echo, jobs()) as results:
        for number, result in results:
            assert number == len(seen)
            seen.append(result)


def texts_in(seen):
    return [text for text, _pid, _word in seen if text]


def test_results_come_in_order_and_in_the_callers_language_and_the_worker_ends():
    texts, seen = [f"{n}" * (1_000_000 if n % 7 == 0 else 1) for n in range(40)], []
    with translation.override("en"):
        run(texts, seen)
    assert texts_in(seen) == texts
    assert {word for _text, _pid, word in seen} == {"Indexing"}
    (worker,) = {pid for _text, pid, _word in seen} - {os.getpid()}
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


def test_a_worker_that_dies_loses_no_job(caplog):
    seen = []
    run(["fatal"] * 40, seen)
    assert texts_in(seen) == ["fatal"] * 40
    assert "goes on without it" in caplog.text


@pytest.mark.parametrize("rest", [lambda: ["bad", "c"], lambda: map(int, ["bad"])])
def test_an_error_of_the_work_or_of_the_jobs_is_raised_in_its_turn(rest):
    seen = []
    with pytest.raises(ValueError, match="bad"):
        run((text for part in (["a", "b"], rest()) for text in part), seen)
    assert texts_in(seen) == ["a", "b"]


def test_work_goes_on_if_no_worker_can_be_started(monkeypatch, tmp_path, caplog):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "nowhere"))
    with shared_out(echo, ((n, (0, str(n))) for n in range(30))) as results:
        assert [result[0] for _note, result in results] == list(map(str, range(30)))
    assert "goes on without it" in caplog.text


@pytest.mark.parametrize(("cores", "count"), [(0, 30), (1, workers.JOBS_BEFORE_WORKERS)])
def test_one_core_or_little_work_starts_no_pool(monkeypatch, caplog, cores, count):
    monkeypatch.setattr(workers, "spare_cores", lambda: cores)
    monkeypatch.setattr(workers, "ProcessPoolExecutor", None)
    with shared_out(echo, ((n, (0, "")) for n in range(count))) as results:
        assert [note for note, _result in results] == list(range(count))
    assert not caplog.text


def test_few_jobs_are_read_ahead():
    read = []
    with shared_out(echo, ((read.append(n), (0, str(n))) for n in range(200))) as results:
        assert max(len(read) - int(text) for _note, (text, *_rest) in results) <= 16


SCRIPT = """
import itertools, os, django
django.setup()
from catalog.support import workers
from tests.catalog.support.test_workers import echo
print("started", flush=True)
workers.spare_cores = lambda: 1
with workers.shared_out(echo, itertools.repeat((0, (0, "")))) as results:
    next(note for note, (_text, pid, _word) in results if pid != os.getpid())
    print("shared", flush=True)
    input()
"""


@pytest.mark.slow
def test_a_script_runs_once_and_leaves_no_process_or_file_when_it_is_killed(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    (temporary := tmp_path / "tmp").mkdir()
    site = Installation(
        tmp_path / "site",
        [sys.executable, tmp_path / "script.py"],
        PYTHONPATH=str(ROOT),
        DJANGO_SETTINGS_MODULE="unioncat.settings",
        TMPDIR=str(temporary),
    )
    with site.start(stdin=subprocess.PIPE) as script:
        printed = [script.stdout.readline(), script.stdout.readline()]
        script.kill()
    assert printed == ["started\n", "shared\n"]
    wait_until(lambda: not site.processes(), seconds=60)
    assert not list(temporary.iterdir())
