"""Times processes and HTTP requests, and prints what was found."""

import http.client
import re
import socket
import subprocess
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

T = TypeVar("T")


class Run(NamedTuple):
    seconds: float
    # The peak of the process and its children together, without mapped files.
    megabytes: int


class Timings(NamedTuple):
    median: float
    p95: float

    @classmethod
    def of(cls, milliseconds: Iterable[float]) -> Self:
        taken = sorted(milliseconds)
        return cls(taken[len(taken) // 2], taken[-(-len(taken) * 95 // 100) - 1])

    def __str__(self) -> str:
        return f"median {self.median:.1f} ms, p95 {self.p95:.1f} ms"


class Memory(NamedTuple):
    """One process's resident megabytes."""

    # Without mapped files, such as the index, which processes share and the system can drop.
    own: int
    whole: int


def report(name: str, problem: str) -> None:
    print(f"{name:<34}{problem}", flush=True)


def run(command: Sequence[object], **options: Any) -> Run:
    start, peak = time.perf_counter(), 0
    process = subprocess.Popen(list(map(str, command)), **{"stdout": subprocess.DEVNULL, **options})
    while process.poll() is None:
        peak = max(peak, _resident_kilobytes(process.pid))
        time.sleep(0.05)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return Run(time.perf_counter() - start, peak // 1024)


def _resident_kilobytes(pid: int) -> int:
    with suppress(OSError):
        return _kilobytes(pid, "RssAnon") + sum(map(_resident_kilobytes, _children(pid)))
    return 0


def memory(pid: int) -> Memory:
    return Memory(_kilobytes(pid, "RssAnon") // 1024, _kilobytes(pid, "VmRSS") // 1024)


def peak_megabytes(pid: int) -> int:
    """The most that was ever resident, mapped files included."""
    return _kilobytes(pid, "VmHWM") // 1024


def _kilobytes(pid: int, name: str) -> int:
    found = re.search(rf"{name}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) if found else 0


def _children(pid: int) -> list[int]:
    """Linux lists a child under the thread that started it."""
    found = set[int]()
    for thread in Path(f"/proc/{pid}/task").iterdir():
        with suppress(OSError):
            found.update(map(int, (thread / "children").read_text().split()))
    return sorted(found)


def forks(pid: int) -> list[int]:
    """The children that run the process's own command."""
    commands = {each: Path(f"/proc/{each}/cmdline").read_bytes() for each in (pid, *_children(pid))}
    own = commands.pop(pid)
    return [child for child, command in commands.items() if command == own]


def timings(act: Callable[[T], object], inputs: Iterable[T]) -> Timings:
    return Timings.of(milliseconds(act, inputs))


def milliseconds(act: Callable[[T], object], inputs: Iterable[T]) -> list[float]:
    taken = []
    for each in inputs:
        start = time.perf_counter()
        act(each)
        taken.append((time.perf_counter() - start) * 1000)
    return taken


class Client:
    """One kept-alive connection to a port on loopback."""

    def __init__(self, port: int, headers: dict[str, str] | None = None) -> None:
        self._headers = headers or {}
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=600)
        self._used = 0.0

    def get(self, path: str, body: bytes | None = None, media_type: str = "") -> bytes:
        # The server may be about to close a connection that has been idle.
        if time.monotonic() - self._used > 1:
            self._connection.close()
        headers = self._headers | ({"Content-Type": media_type} if body else {})
        self._connection.request("POST" if body else "GET", path, body, headers)
        reply = self._connection.getresponse()
        content, self._used = reply.read(), time.monotonic()
        if reply.status != 200:
            raise http.client.HTTPException(f"{reply.status} for {path}: {content[:300]!r}")
        return content


@contextmanager
def server(command: Sequence[object], ready_path: str, **options: Any) -> Iterator[int]:
    """Runs the command with `--port`, and gives the port once it answers."""
    with server_process(command, ready_path, **options) as (port, _pid):
        yield port


@contextmanager
def server_process(
    command: Sequence[object], ready_path: str, **options: Any
) -> Iterator[tuple[int, int]]:
    """As `server`, but gives the port and the process's id."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    arguments = list(map(str, [*command, "--port", port]))
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL, **options) as process:
        try:
            while process.poll() is None:
                with suppress(ConnectionError):
                    Client(port).get(ready_path)
                    break
                time.sleep(0.2)
            yield port, process.pid
        finally:
            process.terminate()
