import json
from argparse import ArgumentParser, BooleanOptionalAction
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from catalog.changes import changing
from catalog.curating.people import authorities
from catalog.errors import Refused
from catalog.management.base import CatalogCommand
from catalog.models import TermGroup
from catalog.search.vocabulary.site_store import add_groups, remove_source
from importers.people_files import Columns, PeopleFile, read_people
from importers.readers import ReadOptions
from importers.rows.values import clean_value, field_key
from importers.vocabulary_files import Vocabulary, read_groups

_READ_OPTIONS = ("encoding", "delimiter", "sheet", "record")


class Command(CatalogCommand):
    help = "Adds groups of equivalent search terms from a table. Each row is a group."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--group", help="the field that one person's rows share")
        parser.add_argument("--name", help="the field that holds a name; goes with --group")
        parser.add_argument(
            "--header", action=BooleanOptionalAction, help="whether the first row holds headings"
        )
        for name in _READ_OPTIONS:
            parser.add_argument(f"--{name}", help="as in a mapping's [file] table")
        earlier = parser.add_mutually_exclusive_group()
        earlier.add_argument("--remove", action="store_true", help="take this file's groups out")
        earlier.add_argument("--replace", action="store_true", help="take them out, then load it")
        parser.add_argument("--json", action="store_true", help="print only a JSON summary")

    def handle(self, *args: Any, **options: Any) -> None:
        source = clean_value(options["file"].name)
        if options["remove"]:
            _require_loaded(source)
        found = Vocabulary() if options["remove"] else _read(options)
        replaces = options["remove"] or options["replace"]
        people = found.people if isinstance(found, PeopleFile) else []
        has_people = people or (replaces and source in authorities.loaded_sources())
        with (
            changing(self.progress) if has_people else nullcontext() as change,
            transaction.atomic(),
        ):
            if change:
                authorities.load(change, source, people, keeps=not replaces)
            removed = remove_source(source) if replaces else 0
            added = add_groups(found.groups, is_person=bool(options["group"]), source=source)
        summary = {
            "file": source,
            "rows": found.rows,
            "groups": len(found.groups),
            "terms": sum(text.count("\n") + 1 for text in found.groups),
            "added": added,
            "known": len(found.groups) - added,
            "removed": removed,
            "notes": found.notes,
        }
        self.say(json.dumps(summary, ensure_ascii=False) if options["json"] else _words(summary))


def _read(options: dict[str, Any]) -> Vocabulary:
    group, name = options["group"], options["name"]
    reading = ReadOptions(**{each: options[each] for each in _READ_OPTIONS if options[each]})
    if group is None and name is None:
        return read_groups(options["file"], reading, has_header=options["header"])
    if not (group and name) or field_key(group) == field_key(name):
        raise Refused(
            _(
                "Give both --group, the field that one person's rows share, and --name, "
                "another field that holds the names. Without either, each row is a group."
            )
        )
    return read_people(options["file"], reading, Columns(group, name))


def _require_loaded(source: str) -> None:
    loaded = set(TermGroup.objects.exclude(source="").values_list("source", flat=True).distinct())
    if source not in loaded:
        message = _("No groups came from “%(file)s”. Loaded files: %(files)s")
        raise Refused(message % {"file": source, "files": ", ".join(sorted(loaded)) or "—"})


def _words(summary: dict[str, Any]) -> str:
    lines = []
    if summary["removed"]:
        lines.append(_("Groups from %(file)s taken out: %(removed)s.") % summary)
    if summary["groups"]:
        message = _(
            "Read %(file)s. Rows: %(rows)s, groups: %(groups)s, terms: %(terms)s. "
            "Groups added: %(added)s, already there: %(known)s."
        )
        lines.append(message % summary)
    lines += summary["notes"]
    if summary["notes"]:
        lines.append(_("To read the file another way, use --sheet, --encoding or --record."))
    return "\n".join(lines)
