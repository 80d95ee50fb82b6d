"""A data folder driven by real processes."""

import json
import os
import re
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.archive import MAPPING
from tests.needs import ROOT


class _EveryStatus(urllib.request.HTTPErrorProcessor):
    def http_response(self, request, response):
        return response


_OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}), _EveryStatus)


def request(url, **headers):
    """The status, headers and body. Follows no redirect."""
    with _OPENER.open(urllib.request.Request(url, headers=headers), timeout=300) as reply:
        return reply.status, reply.headers, reply.read()


def fetch(url):
    status, _headers, body = request(url)
    assert status == 200, url
    return body.decode()


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


@cache
def _empty_database():
    """Copying one is far quicker than migrating another."""
    with TemporaryDirectory() as folder:
        Installation(Path(folder)).run("migrate")
        return Path(folder, "catalogue.sqlite3").read_bytes()


class Installation:
    """On SQLite, unless `environment` names a DATABASE_URL."""

    def __init__(self, folder, program=(sys.executable, ROOT / "manage.py"), **environment):
        self.folder = folder
        self.program = program
        ours = ("DATABASE_URL", "DJANGO_SETTINGS_MODULE", "UNIONCAT_")
        inherited = {name: text for name, text in os.environ.items() if not name.startswith(ours)}
        self.environment = {
            **inherited,
            "LC_ALL": "C.UTF-8",
            "UNIONCAT_DATA": str(folder),
            **environment,
        }

    def start(self, *arguments, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **options}
        command = [*self.program, *map(str, arguments)]
        return subprocess.Popen(command, env=self.environment, **options)

    def attempt(self, *arguments, **options):
        process = self.start(*arguments, **options)
        output, errors = process.communicate(timeout=300)
        return subprocess.CompletedProcess(arguments, process.returncode, output, errors)

    def run(self, *arguments):
        done = self.attempt(*arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def run_json(self, *arguments):
        return json.loads(self.run(*arguments, "--json"))

    def processes(self):
        """The command line of each process that runs on this data folder, by process id."""
        found = {}
        for process in Path("/proc").glob("[0-9]*"):
            with suppress(OSError):
                if f"UNIONCAT_DATA={self.folder}\0".encode() in (process / "environ").read_bytes():
                    found[int(process.name)] = (process / "cmdline").read_text().split("\0")
        return found

    def with_project(self, mapping=MAPPING):
        if "DATABASE_URL" in self.environment:
            self.run("migrate")
        else:
            self.folder.mkdir()
            (self.folder / "catalogue.sqlite3").write_bytes(_empty_database())
        (self.folder / "mapping.toml").write_text(mapping)
        self.run("load_mapping", self.folder / "mapping.toml")
        return self

    def add_admin(self, name, password):
        self.environment["DJANGO_SUPERUSER_PASSWORD"] = password
        self.run("createsuperuser", "--no-input", "--username", name, "--email", "a@example.org")

    def records(self, project, *flags):
        exported = self.run("export_records", project, "--format", "jsonl", "--output", "-", *flags)
        return [json.loads(line) for line in exported.split("\n") if line]

    @contextmanager
    def serving(self, command="serve", workers=1):
        """Gives the address. What else the server printed is in `self.printed` afterwards."""
        server = self.start(command, "--port", 0, "--workers", workers, stderr=None)
        try:
            greeting = server.stdout.readline()
            yield re.search(r"http://\S+(?=/)", greeting)[0]
        finally:
            server.terminate()
            server.wait(timeout=300)
            self.printed = server.stdout.read()
            server.stdout.close()
        assert server.returncode == 0
