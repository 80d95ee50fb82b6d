"""Reads a field's name as a path: steps, each with any tests or position. See docs/mappings.md."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from importers.rows.nodes import steps_of
from importers.rows.structures import ITEM
from importers.rows.values import field_key

_QUOTED = r"""(?:"[^"]*"|'[^']*'|“[^”]*”|「[^」]*」)"""
_TEST = re.compile(rf"""\[((?:{_QUOTED}|[^\[\]"'“「])+)\]""")
_STEP = re.compile(rf"(?P<name>[0-9]{{3}}(?=[$\[])|[^/\[\]]+)(?P<tests>(?:{_TEST.pattern})*)/?")
_COMPARISON = re.compile(rf"(?P<path>[^=!]+)(?P<sign>!?=)(?P<value>{_QUOTED}|[^=]*)")
_POSITIONS = re.compile(r"([0-9]{1,3})(?:-([0-9]{1,3}))?").fullmatch
_is_position = re.compile("[1-9][0-9]{0,5}").fullmatch
_MARC_TAG = re.compile("[0-9]{3}|leader").fullmatch


class Test(NamedTuple):
    """Holds if the step has a field at `path`, with `value` if one is given.

    With a `position`, from 1, it holds for that one of the occurrences that met the tests before.
    """

    path: "Path"
    value: str | None
    is_negated: bool
    position: int = 0


class Step(NamedTuple):
    name: str
    tests: tuple[Test, ...] = ()

    @property
    def has_position(self) -> bool:
        return any(test.position for test in self.tests)


Path = tuple[Step, ...]


@lru_cache(maxsize=8192)
def path_of(name: str) -> Path:
    """A name that is no well-formed path is one step, since a heading may hold any character."""
    key, steps, at = field_key(name), list[Step](), 0
    while found := _STEP.match(key, at):
        step = Step(found["name"], tuple(map(_test, _TEST.findall(found["tests"]))))
        if step.name == ITEM and steps and (step.has_position or steps[-1].has_position):
            # `tags/@item[2]` is `tags[2]`, whether the list repeats its field or lies in a cell.
            outer = steps.pop()
            step = Step(outer.name, outer.tests + step.tests)
        steps.append(step)
        at = found.end()
    return tuple(steps) if steps and at == len(key) else (Step(key),)


@lru_cache(maxsize=8192)
def exact_path(name: str) -> Path:
    """The path of a field's own name, in which brackets are only brackets."""
    return tuple(map(Step, steps_of(field_key(name))))


def positions_in(step: str) -> slice | None:
    """The characters that a step such as the `35-37` of MARC's `008/35-37` takes."""
    found = _POSITIONS(step)
    return slice(int(found[1]), int(found[2] or found[1]) + 1) if found else None


def joins_subfields(name: str) -> bool:
    """Whether the name is such as MARC's `245$ab`."""
    last = path_of(name)[-1].name
    return last[:1] == "$" and len(last) > 2


def has_tests(name: str) -> bool:
    return any(step.tests for step in path_of(name))


@lru_cache(maxsize=8192)
def fields_behind(name: str) -> frozenset[str]:
    """The keys of the fields that a name may take its values from, with the name's own."""
    steps = [step.name for step in path_of(name)]
    keys = {field_key(name), "/".join(steps)}
    if path_of(name)[-1].has_position:
        keys.add("/".join([*steps, ITEM]))
    if _MARC_TAG(steps[0]) and len(steps) > 1:
        codes = steps[1][1:] if steps[1][0] == "$" else ""
        keys.update([f"{steps[0]}${code}" for code in codes] or steps[:1])
    return frozenset(keys)


def fields_tested_by(name: str) -> Iterator[str]:
    path = path_of(name)
    for depth, step in enumerate(path, 1):
        for test in step.tests:
            key = "/".join(each.name for each in (*path[:depth], *test.path))
            yield key.replace("/$", "$")


def _test(text: str) -> Test:
    if _is_position(text):
        return Test((), None, False, int(text))
    if text.startswith("not(") and text.endswith(")"):
        inner = _test(text[4:-1])
        return inner._replace(is_negated=not inner.is_negated)
    if not (found := _COMPARISON.fullmatch(text)):
        return Test(_below(text), None, False)
    value = found["value"][1:-1] if re.fullmatch(_QUOTED, found["value"]) else found["value"]
    return Test(_below(found["path"]), value, found["sign"] == "!=")


def _below(text: str) -> Path:
    return () if text in (".", "text()") else path_of(text)
