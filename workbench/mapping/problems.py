"""Says what is wrong with a mapping in the form's own words, and at the row or input concerned.

The mapping's checks speak of a file's tables and keys. Their messages are reworded here, so that
the form needs no checks of its own."""

import re
from collections.abc import Collection
from typing import NamedTuple

from django import forms
from django.utils.translation import gettext as _

from workbench.mapping.forms import FileForm, OptionsForm, ProjectForm, RecordForm, RuleForm, Table
from workbench.mapping.rows import fields_of

_TABLE = re.compile(r"\[(project|file|record)\][:：] ?")
_RULE = re.compile(r"\[\[rule\]\] (\d+)")
_RULE_PLACE = re.compile(r"^\[\[rule\]\] \d+( \(.*?\))?[:：] ?")
# A key is quoted. In Chinese it may also stand bare, or in brackets after its translation.
_KEY = re.compile(
    r"[“「](?P<quoted>[a-z_]+)[”」]|[“「][^”」]*[”」]|\{[^{}]*\}|（(?P<glossed>[a-z_]+)）"
    r"|(?:^|(?<=[^\x00-\x7f“”]) ?)(?P<bare>[a-z_]+)(?: ?(?=[^\x00-\x7f“” ])|$)"
)


class FormProblem(NamedTuple):
    # The prefix of a row, or the name of an input. Empty if it is about the whole mapping.
    place: str
    message: str
    # The name of the place in the summary of all problems.
    title: str = ""

    @property
    def summary(self) -> str:
        parts = {"place": self.title, "problem": self.message}
        return _("%(place)s: %(problem)s") % parts if self.title else self.message


def form_problems(messages: list[str], document: Table, rows: list[str]) -> list[FormProblem]:
    """Places each message at its row or input. `rows` has the form prefix of each rule."""
    return [
        _in_rule(message, document["rule"][place], rows[place])
        if (found := _RULE.match(message)) and (place := int(found[1]) - 1) < len(rows)
        else _in_table(message)
        for message in messages
    ]


def reworded(refusal: str) -> str:
    """A mapping's errors in the form's words, for a page that does not show the form."""
    lines = (_RULE_PLACE.sub("", line) for line in refusal.split("\n"))
    return "\n".join(_in_table(line).message for line in lines)


def _in_rule(message: str, rule: Table, row: str) -> FormProblem:
    hints = (rule.get("element"), rule.get("label") or rule.get("field"))
    hint = re.escape(", ".join(filter(None, hints)))
    message = re.sub(rf"^\[\[rule\]\] \d+( \({hint}\))?[:：] ?", "", message)
    labels = _labels(RuleForm().fields)
    labels |= dict.fromkeys(("template", "default"), labels["text"])
    title = rule.get("field") or rule.get("template") or rule.get("default") or _("New rule")
    return FormProblem(row, _with_labels(message, labels, fields_of(rule))[0], title)


def _in_table(message: str) -> FormProblem:
    if not (found := _TABLE.match(message)):
        return FormProblem("", message)
    table, message = found[1], message[found.end() :]
    if message == _("“key” is required, unless [file] sets passthrough"):
        message = _("“%(key)s” is empty") % {"key": "key"}
    inputs = {"project": ProjectForm, "file": FileForm, "record": RecordForm}[table]().fields
    options = OptionsForm().fields if table == "record" else {}
    message, keys = _with_labels(message, _labels(options | inputs))
    key = next((key for key in keys if key in inputs), "")
    if "only_if" in keys and not key:
        return FormProblem("condition", message)
    return FormProblem(f"{table}-{key}" if key else table, message)


def _labels(inputs: dict[str, forms.Field]) -> dict[str, str]:
    """The label of each input by its key in the mapping, including the keys of a condition."""
    condition = {"only_if": _("Condition"), "field": _("Field"), "matches": _("Pattern")}
    condition |= dict.fromkeys(("is", "is_not"), _("Values"))
    return {name: str(each.label) for name, each in inputs.items()} | condition


def _with_labels(
    message: str, labels: dict[str, str], field_names: Collection[str] = ()
) -> tuple[str, list[str]]:
    """The message with the mapping's keys replaced by labels, and the keys that it names."""
    keys = []

    def label(found: re.Match[str]) -> str:
        key = found[found.lastgroup] if found.lastgroup else ""
        keys.append(key)
        if found["glossed"] and (key in labels or key == "unmapped"):
            return ""
        if key not in labels or (found["quoted"] in field_names and found.start()):
            return found[0]
        return _("“%(label)s”") % {"label": labels[key]}

    return _KEY.sub(label, message).replace("[[unmapped]]", _("its own row")), keys
