"""A hash of some of our modules, with all of ours that they import and the tables that they read.

It is taken from the source text. Byte code and syntax trees differ between versions of Python, and
the documents of a sample record would miss a change that the sample does not meet.
"""

import re
from collections.abc import Iterator
from hashlib import blake2b
from pathlib import Path

_ROOT = Path(__file__).parents[3]
_FOR_TYPES_ONLY = re.compile(r"\nif TYPE_CHECKING:\n(?: .*\n|\n)+")
_IMPORT = re.compile(r"(?:from|import) (catalog[\w.]*)(?: import (\([^)]*\)|.*))?")
_QUOTED_FILE_NAME = re.compile(r'"(\w[\w/-]*(?:\.\w+)+)"')


def fingerprint(*modules: str, root: Path = _ROOT) -> str:
    digest = blake2b(digest_size=8)
    for name, source in sorted(sources(*modules, root=root).items()):
        digest.update(f"{name} {len(source)}\n".encode() + source)
    return digest.hexdigest()


def sources(*modules: str, root: Path = _ROOT) -> dict[str, bytes]:
    """By path from the root. A table counts if a module beside it has its name in quotes."""
    found: dict[str, bytes] = {}
    waiting = [root / f"{module.replace('.', '/')}.py" for module in modules]
    while waiting:
        path = waiting.pop()
        if (name := path.relative_to(root).as_posix()) not in found:
            # Git may have changed the line ends on Windows.
            found[name] = path.read_bytes().replace(b"\r\n", b"\n")
            if path.suffix == ".py":
                named = set(_files_named(found[name].decode(), path.parent, root))
                waiting += filter(Path.is_file, named)
    return found


def _files_named(source: str, folder: Path, root: Path) -> Iterator[Path]:
    """Some do not exist: an imported name may be a module, a package or neither."""
    for module, names in _IMPORT.findall(_FOR_TYPES_ONLY.sub("\n", source)):
        path = root / module.replace(".", "/")
        inside = [path / name for name in re.findall(r"\w+", names)] if path.is_dir() else []
        for each in (path, *inside):
            yield each / "__init__.py" if each.is_dir() else each.with_suffix(".py")
    yield from (folder / name for name in _QUOTED_FILE_NAME.findall(source))
