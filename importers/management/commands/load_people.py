import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from catalog.changes import changing
from catalog.curating.people.authorities import load, loaded_sources
from catalog.errors import Refused
from catalog.management.base import CatalogCommand
from importers.people_files import Columns, PeopleFile, read_people
from importers.readers import ReadOptions
from importers.rows.values import clean_value

_READ_OPTIONS = ("encoding", "delimiter", "sheet", "record")
_COLUMNS = {
    "name": "the names, the heading first",
    "other_names": "further names",
    "born": "the Western year of birth",
    "died": "the Western year of death",
    "dynasty": "the dynasty or period",
    "link": "the address of the person's page in the authority",
}


class Command(CatalogCommand):
    help = "Loads people from BiogRef tables, DILA's TEI, or tables whose fields the flags name."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument("--id", "--group", help="the field that one person's rows share")
        for name, holds in _COLUMNS.items():
            parser.add_argument(f"--{name.replace('_', '-')}", help=f"the field with {holds}")
        for name in _READ_OPTIONS:
            parser.add_argument(f"--{name}", help="as in a mapping's [file] table")
        parser.add_argument("--remove", action="store_true", help="take these files' people out")
        parser.add_argument("--json", action="store_true", help="print only a JSON summary")

    def handle(self, *args: Any, **options: Any) -> None:
        paths = {clean_value(path.name): path for path in options["files"]}
        if len(paths) < len(set(options["files"])):
            raise Refused(_("Two of the files have one name. Rename one of them."))
        files = {source: _read(source, path, options) for source, path in paths.items()}
        with changing(self.progress) as change:
            summaries = [
                {"file": source, "rows": found.rows, "people": len(found.people)}
                | load(change, source, found.people)._asdict()
                | {"notes": found.notes}
                for source, found in files.items()
            ]
        if options["json"]:
            self.say(json.dumps(summaries, ensure_ascii=False))
            return
        message = _(
            "Read %(file)s. People: %(people)s. Added: %(added)s, of whom another authority had "
            "%(joined)s. Changed: %(changed)s. Taken out: %(removed)s."
        )
        if options["remove"]:
            message = _("People from %(file)s taken out: %(removed)s.")
        for summary, found in zip(summaries, files.values(), strict=True):
            self.say("\n".join([message % summary, *found.notes]))


def _read(source: str, path: Path, options: dict[str, Any]) -> PeopleFile:
    if not options["remove"]:
        reading = ReadOptions(**{each: options[each] for each in _READ_OPTIONS if options[each]})
        return read_people(path, reading, Columns(*(options[n] or "" for n in Columns._fields)))
    if source not in (loaded := loaded_sources()):
        message = _("No people came from “%(file)s”. Loaded files: %(files)s")
        raise Refused(message % {"file": source, "files": ", ".join(loaded) or "—"})
    return PeopleFile()
