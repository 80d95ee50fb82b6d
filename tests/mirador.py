"""Mirador, fetched once from npm into the user's cache, and served from an origin of its own."""

import base64
import hashlib
import os
import shutil
import subprocess
import tarfile
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from tests.loopback import answering
from tests.needs import absent

VERSION = "4.0.0"
SHA512 = "uWsE9e2oqSc/lUu+vVwDGhTsycuhGsfZ2KfX6CLfXiT3wgGy6qT9+q5M3V9Zz72hkdIgsJugKesaowmRtYmvrA=="

_PAGE = b"""<!DOCTYPE html><meta charset="utf-8"><div id="viewer"></div>
<script src="/mirador.js"></script>
<script>
// Its bundle always logs this notice of React's as an error. Any other fails the test.
const complain = console.error;
console.error = (...said) => `${said[0]}`.startsWith("Accessing element.ref") || complain(...said);
const manifestId = new URLSearchParams(location.search).get("manifest");
Mirador.viewer({id: "viewer", windows: [{manifestId, sideBarOpen: true}]});
</script>"""


@pytest.fixture
def mirador():
    """The address of a page that opens the manifest in its `manifest` parameter."""
    script = _script()

    def answer(_method, path):
        body, kind = (script, "javascript") if path == "/mirador.js" else (_PAGE, "html")
        return 200, {"Content-Type": f"text/{kind}; charset=utf-8"}, body

    with answering(answer) as address:
        yield address


def _script():
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "unioncat-tests")
    package = cache / f"mirador-{VERSION}.tgz"
    if not package.exists():
        _fetch(package)
    digest = base64.b64encode(hashlib.sha512(package.read_bytes()).digest()).decode()
    assert digest == SHA512, f"{package} is not the pinned package"
    with tarfile.open(package) as archive:
        return archive.extractfile("package/dist/mirador.min.js").read()


def _fetch(package):
    if not shutil.which("npm"):
        absent("Mirador is fetched with npm, which is not on the PATH")
    package.parent.mkdir(parents=True, exist_ok=True)
    # Its bundle needs no other package, so nothing is installed and none of its scripts is run.
    command = ["npm", "pack", "--ignore-scripts", f"mirador@{VERSION}"]
    with TemporaryDirectory(dir=package.parent) as folder:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=300)
        if done.returncode:
            absent(f"npm could not fetch Mirador: {done.stderr[-500:]}")
        Path(folder, package.name).replace(package)
