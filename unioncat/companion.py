"""Runs the workbench's jobs beside the server, for exactly as long as the server lives."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PACKAGE_PARENT = str(Path(__file__).resolve().parent.parent)


@contextmanager
def job_runner() -> Iterator[None]:
    paths = os.pathsep.join(filter(None, [_PACKAGE_PARENT, os.environ.get("PYTHONPATH")]))
    # It stops when this pipe closes, which also happens if the server is killed.
    runner = subprocess.Popen(
        [sys.executable, "-P", "-m", "unioncat.cli", "run_jobs", "--until-input-ends"],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": paths},
        start_new_session=True,
    )
    server = os.getpid()
    try:
        yield
    finally:
        # Forked web workers leave through here too.
        if os.getpid() == server:
            with suppress(subprocess.TimeoutExpired):
                runner.communicate(timeout=10)
