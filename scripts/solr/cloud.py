"""A two-node SolrCloud on loopback, for tests and benchmarks. Needs a JDK 17 or later and Maven.

`python scripts/solr/cloud.py` prints a value for UNIONCAT_SOLR_URL, and runs until interrupted.
"""

import fcntl
import json
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

HERE = Path(__file__).parent
POM = HERE / "pom.xml"
# A node that a busy machine stalls for zkClientTimeout is taken for dead. A killed one cannot
# return until that time has passed.
SOLR_XML = """\
<solr><solrcloud>
  <str name="host">127.0.0.1</str>
  <int name="hostPort">{port}</int>
  <str name="hostContext">solr</str>
  <str name="zkHost">127.0.0.1:{keeper}</str>
  <int name="zkClientTimeout">15000</int>
  <int name="leaderVoteWait">5000</int>
</solrcloud></solr>
"""
KEEPER_CONFIG = """\
dataDir={folder}
clientPortAddress=127.0.0.1
clientPort={port}
tickTime=1000
forceSync=no
admin.enableServer=false
"""
_START_SECONDS = 600
# The optimising compiler costs a short run more than it saves.
_QUICK_TO_START = ("-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def _classpath(listing: Path) -> str:
    """Downloads the jars, the first time."""
    goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath"
    maven = ["mvn", "-q", "-B", "-f", str(POM), goal, f"-Dmdep.outputFile={listing}"]
    with POM.open() as turn:
        # Two Mavens that fill one cache write to the same partial files.
        fcntl.flock(turn, fcntl.LOCK_EX)
        if subprocess.run(maven, stdout=2).returncode:
            # One of hundreds of downloads may fail. Those that came are kept.
            subprocess.run([*maven, "--update-snapshots"], check=True, stdout=2)
    return listing.read_text()


def _reserved_port() -> socket.socket:
    """Bound but not listening: Linux gives the port to nobody else, and lets a server take it."""
    reservation = socket.socket()
    reservation.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    reservation.bind(("127.0.0.1", 0))
    return reservation


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Cloud:
    """ZooKeeper and each node are processes of their own, so that one can be killed."""

    def __init__(
        self, folder: Path, nodes: int = 2, java_options: Sequence[str] = _QUICK_TO_START
    ) -> None:
        self._folder, self._java_options = folder, java_options
        self._reservations = [_reserved_port() for _ in range(1 + nodes)]
        self._keeper_port, *self.ports = (each.getsockname()[1] for each in self._reservations)
        self._processes: dict[str, subprocess.Popen[bytes]] = {}
        if sys.platform != "linux":
            self._release_ports()

    def __enter__(self) -> Self:
        config = self._folder / "zoo.cfg"
        config.write_text(KEEPER_CONFIG.format(folder=self._folder / "zk", port=self._keeper_port))
        try:
            self._classpath = _classpath(self._folder / "classpath")
            self._java("keeper", "org.apache.zookeeper.server.ZooKeeperServerMain", str(config))
            # A node that does not soon find ZooKeeper gives up for good.
            self._wait_until(lambda: _is_listening(self._keeper_port))
            self.start(*range(len(self.ports)))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        for process in self._processes.values():
            process.kill()
            process.wait()
        self._release_ports()

    def url(self, collection: str) -> str:
        return ",".join(f"http://127.0.0.1:{port}/solr/{collection}" for port in self.ports)

    def start(self, *nodes: int) -> None:
        """Returns once the nodes, and every replica, are up."""
        for node in nodes:
            home, port = self._folder / f"node{node}", self.ports[node]
            home.mkdir(exist_ok=True)
            (home / "solr.xml").write_text(SOLR_XML.format(port=port, keeper=self._keeper_port))
            self._java(f"node{node}", str(HERE / "Node.java"), str(home), str(port))
        self._wait_until(lambda: all(map(self._is_ready, self.ports)))

    def revive(self) -> None:
        self.start(*(n for n in range(len(self.ports)) if f"node{n}" not in self._processes))

    def kill(self, node: int) -> None:
        process = self._processes.pop(f"node{node}")
        process.kill()
        process.wait()

    def _release_ports(self) -> None:
        for reservation in self._reservations:
            reservation.close()

    def _wait_until(self, condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while not condition():
            for name, process in self._processes.items():
                if process.poll() is not None:
                    log = (self._folder / f"{name}.log").read_text(errors="replace")
                    raise RuntimeError(f"Solr's {name} stopped:\n{log[-3000:]}")
            if time.monotonic() > deadline:
                raise TimeoutError(f"Solr did not start. Its logs are in {self._folder}.")
            time.sleep(0.25)

    def _java(self, name: str, *arguments: str) -> None:
        options = [*(_QUICK_TO_START if name == "keeper" else self._java_options)]
        options += [f"-Dsolr.install.dir={self._folder}"]
        options += [f"-DzkHost=127.0.0.1:{self._keeper_port}"]
        with (self._folder / f"{name}.log").open("ab") as log:
            command = ["java", *options, "-cp", self._classpath, *arguments]
            self._processes[name] = subprocess.Popen(command, stdout=log, stderr=log)

    def _is_ready(self, port: int) -> bool:
        url = f"http://127.0.0.1:{port}/solr/admin/collections?action=CLUSTERSTATUS"
        try:
            with _DIRECT.open(url, timeout=10) as reply:
                cluster: dict[str, Any] = json.load(reply)["cluster"]
        except (OSError, ValueError):
            return False
        healthy = all(each["health"] == "GREEN" for each in cluster["collections"].values())
        return healthy and len(cluster["live_nodes"]) == len(self.ports)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    with tempfile.TemporaryDirectory() as scratch, Cloud(Path(scratch)) as cloud:
        print(cloud.url("unioncat"), flush=True)
        with suppress(KeyboardInterrupt):
            signal.pause()
