"""A small project driven through the commands, for tests of the staff side."""

import csv
import io
import json

from django.core.management import call_command

from catalog.models import Record
from catalog.records.items import stream_items

MAPPING = """\
format = 1

[project]
slug = "museum"
name = "館藏計畫"
institution = "示範博物館"

[record]
key = "{編號}"
link = "https://example.org/{編號}"
theme = "器物:{類別}"

[[rule]]
element = "title"
field = "題名"

[[rule]]
element = "identifier"
label = "登錄號"
field = "編號"

[[rule]]
element = "subject"
field = "類別"

[[rule]]
element = "description"
field = "說明"

# The librarian's own comment.
[[rule]]
element = "type"
label = "型式"
default = "實體物件"

[[rule]]
element = "format"
label = "數量"
default = "1"

[[rule]]
element = "publisher"
default = "示範博物館"

[[rule]]
element = "rights"
default = "示範博物館"

[[unmapped]]
field = "庫房"
reason = "internal"
"""
PASSTHROUGH = """\
format = 1
project = { slug = "museum", name = "館藏計畫", institution = "示範博物館" }
file = { passthrough = true }
"""
HEADER = ("編號", "題名", "類別", "說明", "庫房")


def row(key, title="玉璧", kind="玉器", note="", store="B2"):
    return (key, title, kind, note, store)


def csv_text(rows, header=HEADER):
    text = io.StringIO()
    csv.writer(text).writerows([header, *rows])
    return text.getvalue()


def run(command, *arguments):
    """What the command prints. A refusal raises CommandError."""
    output = io.StringIO()
    call_command(command, *map(str, arguments), stdout=output)
    return output.getvalue()


def run_json(command, *arguments):
    return json.loads(run(command, *arguments, "--json"))


def outcomes(summary):
    names = ("new", "changed", "unchanged", "repeated", "held", "withdrawn", "excluded")
    return {name: summary[name] for name in names if summary[name]}


def problem(summary, code):
    (found,) = [each for each in summary["problems"] if each["code"] == code]
    return found


def codes(summary):
    return {each["code"] for each in summary["problems"]}


class Archive:
    slug = "museum"

    def __init__(self, folder):
        self.folder = folder

    def file(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    def map(self, text=MAPPING, *flags):
        return run_json("load_mapping", self.file("mapping.toml", text), *flags)

    def stage(self, rows, *flags, header=HEADER):
        """`rows` may be the text of a whole file."""
        text = rows if isinstance(rows, str | bytes) else csv_text(rows, header)
        return run_json("import_records", self.slug, self.file("records.csv", text), *flags)

    def publish(self, rows, *flags, header=HEADER):
        return self.stage(rows, "--publish", *flags, header=header)

    def publish_as_seen(self, rows, *flags, header=HEADER):
        """For what `--publish` would stop at."""
        return run_json("publish_batch", self.stage(rows, *flags, header=header)["batch"])

    def items(self):
        records = Record.objects.filter(project__slug=self.slug)
        return {item.key: item for item in stream_items(records)}

    def contents(self):
        return {key: (item.number, item.content) for key, item in self.items().items()}

    def values(self, element):
        return {key: item.content.values_of(element) for key, item in self.items().items()}

    def titles(self):
        return {key: item.content.title for key, item in self.items().items()}
