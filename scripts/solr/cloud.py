"""A two-node SolrCloud on loopback, for tests and benchmarks. Needs a JDK 17 or later and Maven.

`python scripts/solr/cloud.py` prints a value for UNIONCAT_SOLR_URL, and runs until interrupted.
"""

import json
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

HERE = Path(__file__).parent
SOLR_XML = """\
<solr><solrcloud>
  <str name="host">127.0.0.1</str>
  <int name="hostPort">{port}</int>
  <str name="hostContext">solr</str>
  <str name="zkHost">127.0.0.1:{keeper}</str>
  <int name="zkClientTimeout">6000</int>
  <int name="leaderVoteWait">5000</int>
</solrcloud></solr>
"""
KEEPER_CONFIG = """\
dataDir={folder}
clientPortAddress=127.0.0.1
clientPort={port}
tickTime=1000
admin.enableServer=false
"""
_START_SECONDS = 180
_DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


class Cloud:
    """ZooKeeper and each node are processes of their own, so that one can be killed."""

    def __init__(self, folder: Path, nodes: int = 2, heap: str = "512m") -> None:
        self._folder, self._heap = folder, heap
        self._keeper_port = free_port()
        self.ports = [free_port() for _ in range(nodes)]
        self._processes: dict[str, subprocess.Popen[bytes]] = {}

    def __enter__(self) -> Self:
        listing = self._folder / "classpath"
        goal = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath"
        maven = ["mvn", "-q", "-B", "-f", str(HERE / "pom.xml"), goal]
        subprocess.run([*maven, f"-Dmdep.outputFile={listing}"], check=True, stdout=2)
        self._classpath = listing.read_text()
        config = self._folder / "zoo.cfg"
        config.write_text(KEEPER_CONFIG.format(folder=self._folder / "zk", port=self._keeper_port))
        try:
            self._java("keeper", "org.apache.zookeeper.server.ZooKeeperServerMain", str(config))
            self.start(*range(len(self.ports)))
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *exception: object) -> None:
        for process in self._processes.values():
            process.kill()
            process.wait()

    def url(self, collection: str) -> str:
        return ",".join(f"http://127.0.0.1:{port}/solr/{collection}" for port in self.ports)

    def start(self, *nodes: int) -> None:
        """Returns once the nodes, and every replica, are up."""
        for node in nodes:
            home, port = self._folder / f"node{node}", self.ports[node]
            home.mkdir(exist_ok=True)
            (home / "solr.xml").write_text(SOLR_XML.format(port=port, keeper=self._keeper_port))
            self._java(f"node{node}", str(HERE / "Node.java"), str(home), str(port))
        deadline = time.monotonic() + _START_SECONDS
        while not all(map(self._is_ready, self.ports)):
            if time.monotonic() > deadline:
                raise TimeoutError(f"Solr did not start. Its logs are in {self._folder}.")
            time.sleep(0.5)

    def revive(self) -> None:
        self.start(*(n for n in range(len(self.ports)) if f"node{n}" not in self._processes))

    def kill(self, node: int) -> None:
        process = self._processes.pop(f"node{node}")
        process.kill()
        process.wait()

    def _java(self, name: str, *arguments: str) -> None:
        options = [f"-Xmx{self._heap}", "-XX:+UseSerialGC", f"-Dsolr.install.dir={self._folder}"]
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
