"""An installation of unioncat, driven by its commands."""

import os
import sys
from contextlib import AbstractContextManager
from pathlib import Path

from benchmarks import measuring

HERE = Path(__file__).resolve().parent
PROJECT = "benchmark"


class Site:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._command = [sys.executable, HERE.parent / "manage.py"]
        self._environment = {**os.environ, "UNIONCAT_DATA": str(folder)}

    def run(self, *arguments: object) -> measuring.Run:
        return measuring.run([*self._command, *arguments], env=self._environment)

    def fill(self, records: Path) -> measuring.Run:
        """Times the one command that goes from the files to published and searchable."""
        self.run("migrate")
        self.run("load_mapping", HERE / "mapping.toml")
        return self.run("import_records", PROJECT, records, "--publish", "--strict")

    def serving(self) -> AbstractContextManager[int]:
        return measuring.server([*self._command, "serve"], "/healthz", env=self._environment)

    def megabytes(self, pattern: str) -> int:
        return sum(path.stat().st_size for path in self.folder.glob(pattern)) // 2**20
