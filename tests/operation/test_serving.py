import http.client
import json
import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import closing

import pytest
from filelock import FileLock
from huey import SqliteHuey

from tests.archive import csv_text, row
from tests.installation import Installation, fetch, request, wait_until
from tests.needs import ROOT

pytestmark = [pytest.mark.standalone, pytest.mark.slow]


def health(address):
    return json.loads(fetch(f"{address}/healthz"))


def running(site, command):
    return {pid for pid, words in site.processes().items() if command in words}


def runner_of(site):
    """It leads the group of the processes that it forks."""
    wait_until(lambda: len(running(site, "run_jobs")) > 3)
    return os.getpgid(min(running(site, "run_jobs")))


def test_an_installed_wheel_runs_the_demo_and_keeps_edits(tmp_path):
    pip = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    offline = ["--no-deps", "--no-index"]
    subprocess.run(
        [*pip, "wheel", *offline, "--no-build-isolation", ROOT], cwd=tmp_path, check=True
    )
    target = tmp_path / "installed"
    subprocess.run([*pip, "install", *offline, "-t", target, *tmp_path.glob("*.whl")], check=True)
    site = Installation(tmp_path / "site", [target / "bin/unioncat"], PYTHONPATH=str(target))
    assert str(target) in site.run("shell", "-c", "import catalog; print(catalog.__file__)")

    with site.serving("demo") as address:
        home = fetch(address)
        assert "館員" in home
        assert len(json.loads(fetch(f"{address}/api/records"))["facets"]["project"]) == 7
        assert "?size=thumbnail" in home
        sheet = re.search(r"/static/css/base\.[0-9a-f]{12}\.css", home)[0]
        status, headers, _body = request(address + sheet, **{"Accept-Encoding": "gzip"})
        assert (status, headers["Content-Encoding"]) == (200, "gzip")
        assert "immutable" in headers["Cache-Control"]
        # A worker that was forked after libvips had started its threads would never answer.
        picture = re.search(r"/item/(\d+)/images/([\w.]+)", home).expand(r"/iiif/\1/\2")
        assert request(f"{address}{picture}/full/200,/0/default.jpg")[0] == 200
    assert re.search(r"password: \S{16}", site.printed)

    site.run("set_default", "bamboo-videos", "type", "試改", "--label", "型式", "--publish")
    with site.serving("demo") as address:
        assert "型式" in fetch(f"{address}/search?q=%E8%A9%A6%E6%94%B9")
    assert "password" not in site.printed


def test_the_defaults_are_safe_and_it_stops_cleanly(site):
    with site.serving() as address:
        assert address.startswith("http://127.0.0.1:")
        assert health(address) == {"status": "ok", "database": "ok", "search": "ok", "jobs": "ok"}
        assert request(address, Host="example.org")[0] == 400
        assert b"URLconf" not in request(f"{address}/nothing")[2]
        wait_until(lambda: len(site.processes()) > 4)
    wait_until(lambda: not site.processes())
    assert (site.folder / "secret_key").stat().st_mode & 0o077 == 0


def test_a_killed_server_leaves_no_process_behind(site):
    with site.start("serve", "--port", 0, "--workers", 1) as server:
        wait_until(lambda: len(site.processes()) > 4)
        server.kill()
    wait_until(lambda: not site.processes())


def test_a_killed_job_runner_is_replaced_and_its_workers_end(site):
    with site.serving() as address:
        runner, first = runner_of(site), running(site, "run_jobs")
        os.kill(runner, signal.SIGKILL)
        wait_until(lambda: first.isdisjoint(site.processes()))
        assert runner_of(site) not in first
        wait_until(lambda: health(address)["jobs"] == "ok")
    assert not running(site, "serve")
    wait_until(lambda: not site.processes())


def test_health_tells_of_a_dead_runner_and_nothing_outlives_a_killed_server(site):
    with site.start("serve", "--port", 0, "--workers", 1) as server:
        try:
            address = re.search(r"http://\S+(?=/)", server.stdout.readline())[0]
            # So that it cannot start another.
            server.send_signal(signal.SIGSTOP)
            os.kill(runner_of(site), signal.SIGKILL)
            wait_until(lambda: health(address).get("jobs") == "down")
            assert health(address)["status"] == "degraded"
        finally:
            server.kill()
    wait_until(lambda: not site.processes())


def test_a_killed_web_worker_is_replaced(site):
    with site.serving() as address:
        # Once it answers, it has a session of its own.
        health(address)
        (worker,) = (pid for pid in running(site, "serve") if os.getsid(pid) == pid)
        os.kill(worker, signal.SIGKILL)
        wait_until(lambda: worker not in site.processes())
        assert health(address)["status"] == "ok"


def test_an_answer_that_has_begun_is_finished_after_sigterm(site):
    (site.folder / "static/large.bin").write_bytes(bytes(2**25))
    with site.start("serve", "--port", 0, "--workers", 1) as server:
        port = re.search(r":(\d+)/", server.stdout.readline())[1]
        with closing(http.client.HTTPConnection("127.0.0.1", int(port))) as client:
            client.request("GET", "/static/large.bin")
            reply = client.getresponse()
            server.terminate()
            assert len(reply.read()) == 2**25
    assert server.returncode == 0


def test_a_busy_port_and_an_unprepared_folder_are_refused(site, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        busy = site.attempt("serve", "--port", taken.getsockname()[1])
    early = Installation(tmp_path / "empty").attempt("serve")
    assert (busy.returncode, early.returncode) == (1, 1)
    assert "Cannot listen" in busy.stderr
    assert "Run the migrate command" in early.stderr


def test_an_https_address_passes_the_deployment_check(site):
    site.environment["UNIONCAT_BASE_URL"] = "https://catalog.example.org"
    site.run("check", "--deploy", "--fail-level", "WARNING")
    with site.serving() as address:
        public = {"Host": "catalog.example.org"}
        assert request(address, **public)[1]["Location"] == "https://catalog.example.org/"
        headers = request(f"{address}/staff/login/", **public, **{"X-Forwarded-Proto": "https"})[1]
        assert "Secure" in headers["Set-Cookie"]
        assert headers["Strict-Transport-Security"] == "max-age=31536000"
        assert request(f"{address}/healthz")[0] == 200


def test_commands_work_in_an_ascii_locale(site, delivery):
    site.environment |= {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    path = delivery.file("清冊.csv", csv_text([row("A1")]))
    assert "清冊.csv" in site.run("import_records", "museum", path)


def test_a_restart_fails_the_job_that_was_running_and_runs_those_that_wait(site, delivery):
    site.run("import_records", "museum", delivery.file("a.csv", csv_text([row("A1")])))

    def queue_the_publish():
        arguments = "{'batch': 1, 'seen': Batch.objects.get().staging_stamp}"
        code = f"jobs.start(job := jobs.Job(1, 'publish', {arguments}, 'mei', 'en', '/'))"
        job_id = site.run(
            "shell", "-v", 0, "-c", f"from workbench import jobs; {code}; print(job.id)"
        )
        note = site.folder / "jobs/1" / job_id.strip() / "job.json"
        return lambda: json.loads(note.read_text())["state"]

    first = queue_the_publish()
    with FileLock(site.folder / "locks/project-1.lock"), site.serving():
        wait_until(lambda: first() == "running")
    wait_until(lambda: not site.processes())
    second = queue_the_publish()
    with site.serving():
        wait_until(lambda: second() == "done")
    states = "from workbench import jobs; print(*(job.state for job in jobs.recent(1)))"
    assert site.run("shell", "-v", 0, "-c", states) == "done failed\n"
    assert len(site.records("museum")) == 1


def test_jobs_that_an_earlier_release_left_queued_run_and_can_share_their_work(site, delivery):
    folder = site.folder / "jobs/1" / ("a" * 32)
    (folder / "incoming").mkdir(parents=True)
    (folder / "incoming/a.csv").write_text(csv_text(row(f"A{n}") for n in range(5000)))
    # As 0.2.0 wrote a job and named its tasks.
    job = {"project_id": 1, "id": folder.name, "author": "mei", "language": "en", "origin": "/"}
    job |= {"kind": "receive", "arguments": {}, "state": "queued"}
    (folder / "job.json").write_text(json.dumps(job))
    huey = SqliteHuey("unioncat", filename=str(site.folder / "tasks.sqlite3"), results=False)

    def run(project_id, job_id): ...

    run.__module__ = "importers.jobs.running"
    task = huey.task()(run)
    task(1, folder.name)
    huey.add_schedule(task.s(1, folder.name))

    def has_ended(folder):
        return json.loads((folder / "job.json").read_text())["state"] in ("done", "failed")

    with site.start("run_jobs") as runner:
        try:
            wait_until(lambda: has_ended(folder))
            code = "jobs.start(jobs.Job(1, 'stage', {'upload': 1}, 'mei', 'en', '/', id='b'))"
            site.run("shell", "-c", f"from workbench import jobs; {code}")
            wait_until(lambda: has_ended(folder.with_name("b")))
        finally:
            runner.kill()
        # A task that is not understood, or a pool that cannot start, would be logged.
        log = runner.stderr.read()
    assert ("Traceback" in log, "goes on without it" in log) == (False, False)
    assert site.run_json("publish_batch", 1)["new"] == 5000
    wait_until(lambda: not site.processes())
