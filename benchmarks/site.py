"""An installation of unioncat, driven by its commands."""

import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from benchmarks import measuring

HERE = Path(__file__).resolve().parent
PROJECT = "benchmark"


class Site:
    def __init__(self, folder: Path, checkout: Path = HERE.parent, /, **settings: str) -> None:
        self.folder = folder
        # Says which records a kept site holds, once they are all in.
        self.label = folder / "benchmark.txt"
        self._command = [sys.executable, checkout / "manage.py"]
        self._environment = {**os.environ, "UNIONCAT_DATA": str(folder), **settings}

    def run(self, *arguments: object) -> measuring.Run:
        return measuring.run([*self._command, *arguments], env=self._environment)

    def fill(
        self, records: Path, mapping: Path = HERE / "mapping.toml", people: Sequence[Path] = ()
    ) -> measuring.Run:
        """Times the one command that goes from the files to published and searchable."""
        self.run("migrate")
        self.run("load_mapping", mapping)
        if people:
            measuring.report(
                "Loading the people", f"{self.run('load_people', *people).seconds:.1f} s"
            )
        return self.import_records(records)

    def import_records(self, records: Path) -> measuring.Run:
        return self.run("import_records", PROJECT, records, "--publish", "--strict")

    def stage(self, records: Path) -> int:
        """Imports without publishing, and gives the batch's number."""
        self.run("import_records", PROJECT, records)
        return self.last_batch()

    def last_batch(self) -> int:
        return self._number_from(
            "from importers.models import Batch; print(Batch.objects.latest('id').id)"
        )

    def published(self) -> int:
        return self._number_from(
            "from catalog.models import Record; print(Record.objects.public().count())"
        )

    def _number_from(self, script: str) -> int:
        command = [*self._command, "shell", "--no-imports", "--command", script]
        return int(subprocess.check_output(list(map(str, command)), env=self._environment))

    def read_through(self) -> None:
        """Brings the database and the index into the system's cache, as a site in use has them."""
        for path in [*self.folder.glob("catalogue.sqlite3"), *self.folder.glob("index/*/*")]:
            # By another process: closing a file here would drop this one's locks on it.
            subprocess.run(["cat", path], stdout=subprocess.DEVNULL, check=False)

    def serving(self) -> AbstractContextManager[int]:
        self.read_through()
        return measuring.server([*self._command, "serve"], "/healthz", env=self._environment)

    @contextmanager
    def serving_alone(self) -> Iterator[tuple[int, int]]:
        """Serves with one web process, and gives the port and that process's id."""
        self.read_through()
        command = [*self._command, "serve", "--workers", 1]
        with measuring.server_process(command, "/healthz", env=self._environment) as (port, pid):
            (worker,) = measuring.forks(pid)
            yield port, worker

    def megabytes(self, pattern: str) -> int:
        return sum(path.stat().st_size for path in self.folder.glob(pattern)) // 2**20
