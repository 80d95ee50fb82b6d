"""`serve` beside other WSGI servers: `python -m benchmarks.servers`.

Needs requirements-benchmarks.txt. The servers run side by side and take turns, so that whatever
else the machine does falls on them all.
"""

import http.client
import os
import socket
import sqlite3
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import django

from benchmarks.measuring import Client, report
from benchmarks.site import HERE, Site

_RECORDS = 10_000
_SLOW_CLIENTS = 200
_ROUNDS = 7
_PAGES_PER_ROUND = 40
_SECONDS_TO_ANSWER = 3
_WSGI = "benchmarks.peers.wsgi:application"
_SERVERS = {
    "serve": "-m unioncat.cli serve --workers 2 --port {port}",
    "Gunicorn": f"-m gunicorn -w 2 --threads 11 --log-level error -b 127.0.0.1:{{port}} {_WSGI}",
    "Granian": "-m granian --interface wsgi --workers 2 --blocking-threads 11 --backpressure 1000 "
    f"--no-log --port {{port}} {_WSGI}",
    "Waitress": "-m waitress --threads 11 --connection-limit 1000 --asyncore-use-poll "
    f"--listen 127.0.0.1:{{port}} {_WSGI}",
}
_HOST = "HTTP/1.1\r\nHost: localhost\r\n"
_TOKEN = "a" * 32
_LOGIN = (
    f"POST /staff/login/ {_HOST}Cookie: csrftoken={_TOKEN}\r\nX-CSRFToken: {_TOKEN}\r\n"
    "Content-Type: application/x-www-form-urlencoded\r\nContent-Length: 21\r\n\r\n"
    "username=a&password=b"
)


@contextmanager
def _running(arguments: str) -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    command = [sys.executable, *arguments.format(port=port).split()]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, cwd=HERE.parent, stdout=quiet, stderr=quiet) as process:
        try:
            while _seconds_for_a_page(port) is None:
                if process.poll() is not None:
                    raise subprocess.CalledProcessError(process.returncode, command)
                time.sleep(0.2)
            yield port
        finally:
            process.terminate()


def _seconds_for_a_page(port: int) -> float | None:
    start = time.perf_counter()
    client = http.client.HTTPConnection("127.0.0.1", port, timeout=_SECONDS_TO_ANSWER)
    with suppress(OSError), closing(client):
        client.request("GET", "/item/1/")
        if client.getresponse().status == 200:
            return time.perf_counter() - start
    return None


def _seconds_for_pages(port: int, clients: int) -> float:
    def visit(first: int) -> None:
        client = Client(port)
        for number in range(first, _PAGES_PER_ROUND, clients):
            client.get(f"/item/{number + 1}/" if number % 3 else f"/search?page={number + 1}")

    start = time.perf_counter()
    with ThreadPoolExecutor(clients) as pool:
        list(pool.map(visit, range(clients)))
    return time.perf_counter() - start


@contextmanager
def _stalled(request: str, count: int, port: int) -> Iterator[None]:
    """Clients that send this much, and read nothing."""
    with ExitStack() as clients:
        for _ in range(count):
            client = clients.enter_context(socket.socket())
            client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            client.connect(("127.0.0.1", port))
            client.sendall(request.encode())
        time.sleep(2)
        yield


@contextmanager
def _logins_during_a_publish(site: Site, port: int) -> Iterator[None]:
    with closing(sqlite3.connect(site.folder / "catalogue.sqlite3", timeout=60)) as publisher:
        publisher.execute("BEGIN IMMEDIATE")
        with _stalled(_LOGIN, 8, port):
            yield


def _compare_speed(ports: dict[str, int], clients: int) -> None:
    rounds = [
        {name: _seconds_for_pages(port, clients) for name, port in ports.items()}
        for _ in range(_ROUNDS + 1)
    ][1:]
    ratios = {name: median(each["Gunicorn"] / each[name] for each in rounds) for name in ports}
    problems = (f"{name} {ratio:.2f}" for name, ratio in ratios.items())
    report(f"Pages a second, {clients} at once", ", ".join(problems))


def _compare_beside(
    ports: dict[str, int], case: str, crowd: Callable[[int], AbstractContextManager[None]]
) -> None:
    problems = []
    for name, port in ports.items():
        slowest: float | None = 0
        with crowd(port):
            for _ in range(5):
                if slowest is not None:
                    seconds = _seconds_for_a_page(port)
                    slowest = seconds and max(slowest, seconds)
        problems.append(f"{name} {f'{slowest:.2f} s' if slowest else 'no answer'}")
    report(case, ", ".join(problems))


def _measure(scratch: Path) -> None:
    # Django must be set up before this can be imported.
    from benchmarks import corpus

    site = Site(scratch / "site")
    corpus.Corpus(corpus.generated_rows(), _RECORDS).write(scratch / "records")
    site.fill(scratch / "records")
    # Costs nothing to make, and is more than a socket's buffers hold.
    (site.folder / "static/large.bin").write_bytes(bytes(8 * 2**20))
    half_a_body = f"POST /oai {_HOST}Content-Type: application/x-www-form-urlencoded\r\n"
    half_a_body += "Content-Length: 1000\r\n\r\nverb="
    download = f"GET /search/download.xlsx {_HOST}\r\n"
    crowds: dict[str, Callable[[int], AbstractContextManager[None]]] = {
        "Half a request line": partial(_stalled, "GET /sea", _SLOW_CLIENTS),
        "Half a body": partial(_stalled, half_a_body, _SLOW_CLIENTS),
        "Stalled downloads": partial(_stalled, f"GET /static/large.bin {_HOST}\r\n", _SLOW_CLIENTS),
        "8 logins during a publish": partial(_logins_during_a_publish, site),
    }
    with ExitStack() as servers:
        ports = {name: servers.enter_context(_running(each)) for name, each in _SERVERS.items()}
        for clients in (1, 8):
            _compare_speed(ports, clients)
        for case, crowd in crowds.items():
            _compare_beside(ports, case, crowd)
        # Last and alone, since the work goes on after its clients have left.
        _compare_beside({"serve": ports["serve"]}, "8 downloads", partial(_stalled, download, 8))


if __name__ == "__main__":
    with TemporaryDirectory(prefix="unioncat-benchmark-") as folder:
        # Never a real site's database or index.
        for variable in ("DATABASE_URL", "UNIONCAT_SOLR_URL", "UNIONCAT_BASE_URL"):
            os.environ.pop(variable, None)
        os.environ.update(
            UNIONCAT_DATA=f"{folder}/site", DJANGO_SETTINGS_MODULE="unioncat.settings"
        )
        django.setup()
        _measure(Path(folder))
