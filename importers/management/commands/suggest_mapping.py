import zlib
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.db import DatabaseError
from django.utils.text import slugify
from django.utils.translation import gettext as _

from catalog.management.base import CatalogCommand
from catalog.models import Project
from catalog.themes.site import site_tree
from catalog.themes.tree import Tree
from importers.drafting.choices import Answers
from importers.drafting.draft import draft_mapping, unknown_fields
from importers.drafting.fields import Catalogue
from importers.drafting.guesses import Guess
from importers.drafting.kinds import KINDS
from importers.drafting.levels import profile_for_a_draft
from importers.drafting.profile import Profile
from importers.drafting.reasons import Reasons
from importers.mapping import Mapping, parse_mapping
from importers.projects.bundled import bundled_mappings
from importers.projects.state import live_mappings
from importers.readers import ReadOptions, gather
from importers.rows.values import clean_value

_READ_OPTIONS = ("encoding", "delimiter", "sheet", "record")
_UNCLASSIFIED = "未分類"
_UNKNOWN_INSTITUTION = "（請填寫典藏機構）"


class Command(CatalogCommand):
    help = "Prints a draft mapping for files, folders or zips."
    needs_database = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("paths", nargs="+", type=Path, metavar="path")
        for name in ("slug", "name", "institution"):
            parser.add_argument(f"--{name}", help="for the [project] table")
        for name in _READ_OPTIONS:
            parser.add_argument(f"--{name}", help="for the [file] table")
        parser.add_argument("--title", default="", metavar="FIELD", help="the title's field")
        several: dict[str, Any] = {"action": "append", "default": [], "metavar": "FIELD"}
        parser.add_argument("--key", **several, help="a field of the key; may be repeated")
        parser.add_argument("--public", **several, help="an unrecognised field to show; likewise")
        parser.add_argument("--kind", default="", choices=KINDS, help="what the records are")

    def handle(self, *args: Any, **options: Any) -> None:
        file = {name: options[name] for name in _READ_OPTIONS if options[name]}
        with TemporaryDirectory() as folder:
            gather(options["paths"], Path(folder))
            profile = profile_for_a_draft(Path(folder), ReadOptions(**file))
        stem = clean_value(options["paths"][0].resolve().stem) or "records"
        numbered = f"project-{zlib.crc32(stem.encode()) % 10**6}"
        project = {
            "slug": options["slug"] or slugify(stem)[:60].strip("-_") or numbered,
            "name": options["name"] or stem,
            "institution": options["institution"] or _institution(profile),
        }
        # The project's name is the default subject and theme, so a file's name must not be used.
        public = project | {"name": options["name"] or _UNCLASSIFIED}
        answers = Answers(
            title=options["title"],
            key=tuple(options["key"]),
            kind=options["kind"],
            public=dict.fromkeys(options["public"], "description"),
        )
        draft = draft_mapping(profile, public, file, _precedents(), answers, _tree())
        named = draft.document["project"] | project
        text = Reasons(draft).commented(draft.document | {"project": named})
        if unknown_fields(draft.document):
            advice = _(
                "To publish a field that was not recognised, replace its [[unmapped]] table with "
                "a [[rule]] that has its “field” and an “element”."
            )
            text += f"\n# {advice}\n"
        parse_mapping(text)
        self.stdout.write(text)


def _precedents() -> list[Mapping]:
    """The existing mappings, which show the draft how unknown headings were mapped before."""
    try:
        return bundled_mappings() + live_mappings(Project.objects.all())
    except DatabaseError:
        # A draft needs no database, so one that is not migrated yet is no obstacle.
        return bundled_mappings()


def _tree() -> Tree:
    try:
        return site_tree()
    except DatabaseError:
        return Tree()


def _institution(profile: Profile) -> str:
    """The holding institution, if a field names the same one in every row."""
    constant = (each for each in Catalogue(profile).filled if each.column.distinct == 1)
    for guess in map(Guess, constant):
        if guess.role == "rights" and (guess.label == "典藏單位" or guess.heading.has("典藏單位")):
            return guess.column.real_values[0]
    return _UNKNOWN_INSTITUTION
