"""Declares signals, and gives their findings the weights of `weights.toml`."""

import tomllib
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from django.utils.functional import Promise

from catalog.dublin_core import ELEMENTS
from importers.drafting.fields import Field

# The role of a field that is private because it is not recognised.
UNKNOWN = "unknown"
# What a field is scored for beside its role.
MAIN_TITLE, KEY = "main-title", "key"

WEIGHTS: dict[str, dict[str, float]] = tomllib.loads(
    Path(__file__).with_name("weights.toml").read_text(encoding="utf-8")
)
_WORDED = [name for name in ELEMENTS if name not in ("rights", "relation")]
_GROUPS = {
    "worded": _WORDED,
    "shown": [*_WORDED, "link", "image", "latitude", "longitude", "point"],
}

# If it holds, it gives True, or the role that it proposes.
Test = Callable[[Field], object]
SIGNALS: dict[Test, str | Promise] = {}


class Finding(NamedTuple):
    signal: str
    reason: str | Promise
    weights: defaultdict[str, float]


def signal(reason: str | Promise) -> Callable[[Test], Test]:
    """Declares a signal. Its weights are under the function's name."""

    def declare(test: Test) -> Test:
        SIGNALS[test] = reason
        return test

    return declare


def findings_in(field: Field) -> Iterator[Finding]:
    for test, reason in SIGNALS.items():
        if not (found := test(field)):
            continue
        weights = defaultdict[str, float](float)
        for name, weight in WEIGHTS[test.__name__].items():
            for role in [str(found)] if name == "proposed" else _GROUPS.get(name, [name]):
                weights[role] += weight
        yield Finding(test.__name__, reason, weights)
