"""An upload's draft, as the answers in a page's query shape it."""

import tomllib
from dataclasses import replace
from functools import cached_property
from urllib.parse import urlencode

from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from catalog.content import THEME_MARK
from catalog.models import Project
from catalog.themes.homes import Homes
from catalog.themes.site import site_tree
from catalog.themes.tree import is_within, keys_of
from importers.batches.lifecycle import OPEN
from importers.drafting.choices import UNTITLED, Answers
from importers.drafting.draft import Draft, draft_mapping
from importers.drafting.earlier import private_fields, with_earlier_privacy
from importers.drafting.guesses import Guess
from importers.drafting.kinds import KINDS
from importers.drafting.profile import Profile
from importers.drafting.reasons import Reasons
from importers.drafting.signals import UNKNOWN
from importers.mapping import Mapping, Rule
from importers.models import Batch, MappingRevision, Outcome, Upload
from importers.projects.bundled import bundled_mappings
from importers.projects.profiles import profile_of_upload, starting_revision
from importers.projects.state import live_mappings
from importers.rows.values import field_key
from workbench.access import number_in
from workbench.mapping.forms import ReadingForm, Table, checked_file_table

# What an unrecognised field may become by an answer. The mapping form has every element.
PUBLIC_ROLES = {
    "description": _("Public, as a description"),
    "creator": _("Public, as a maker"),
    "date": _("Public, as a date"),
    "coverage": _("Public, as a place"),
    "subject": _("Public, as a keyword"),
    "format": _("Public, as a size or material"),
    "image": _("Public, as a picture"),
}
FIELD = "field-"
_ANSWERS = ("title", "untitled", "key", "kind", "picture", "fields")


def reading_asked_for(query: QueryDict) -> Table | None:
    """The [file] settings that the page of an upload's fields put in the query, if any."""
    return ReadingForm(query).table() if "encoding" in query else None


def may_draft(project: Project) -> bool:
    """Once records have been published their key is fixed, so a new draft comes too late."""
    published = Batch.objects.filter(project=project, published_move__isnull=False)
    return not published.filter(counts__has_key=Outcome.NEW).exists()


def draft_query(query: QueryDict) -> dict[str, str]:
    """The part of a query that says how the files are read, and what has been answered."""
    names = (*ReadingForm.base_fields, *_ANSWERS)
    kept = {name: query.get(name, "") for name in query if name in names or name.startswith(FIELD)}
    # A page's keys and unknown fields were worked out for the title that it had preselected.
    was = query.get("title-was", "")
    is_another = was not in ("", kept.get("title"))
    loses_rows = "untitled" in kept and "untitled-was" not in query
    if was in kept.get("key", "").split("-") and (is_another or loses_rows):
        kept.pop("key", None)
    if is_another and "unknown-title" in query:
        kept.pop("fields", None)
    return kept


def query_for(mapping: Mapping, upload: Upload) -> dict[str, str]:
    """The query that reads the files as the mapping does, and gives its choices as answers."""
    shown = ReadingForm.showing(mapping.file)
    reading = {name: str(shown[name].value() or "") for name in shown.fields}
    guesses = UploadDraft(upload, QueryDict(urlencode(reading))).draft.guesses
    places = {field_key(each.name): str(at) for at, each in enumerate(guesses, 1)}
    hidden = {field_key(each.name) for each in guesses.of(UNKNOWN, "internal")}

    def place_of(rule: Rule) -> str:
        keys = [key.removesuffix("/@item[1]") for key in rule.source.keys]
        return "-".join(places[key] for key in keys) if set(keys) <= places.keys() else ""

    titles = [each for each in mapping.rules if each.element == "title"]
    answers = {
        "title": "".join(place_of(each).partition("-")[0] for each in titles[:1]),
        "untitled": "1" if any(each.default == UNTITLED for each in titles) else "",
        "key": "".join(place_of(each) for each in mapping.record.rules if each.element == "key"),
        "kind": _kind_of(mapping),
        "fields": "1",
    }
    for rule in (*mapping.record.rules, *mapping.rules):
        if rule.element in PUBLIC_ROLES and rule.source.keys and set(rule.source.keys) <= hidden:
            answers[FIELD + place_of(rule)] = rule.element
    return reading | {name: value for name, value in answers.items() if value}


def _kind_of(mapping: Mapping) -> str:
    """The kind of thing that the mapping's type and theme agree with, or empty."""
    written = "".join(e.source.pattern for e in mapping.record.rules if e.element == "theme")
    types = {e.default for e in mapping.rules if e.element == "type" and not e.transforms}
    tree, top = site_tree(), written.partition(THEME_MARK)[0]
    # Where the theme stops short of the tree's second level, its top word may still tell.
    for theme in map(tree.moved, [written, Homes(tree).by_words(top)]):
        for name, kind in KINDS.items():
            homes = (keys_of(tree.moved(each)) for each in kind.themes)
            if kind.type in types and any(is_within(keys_of(theme), each) for each in homes):
                return name
    return ""


def answers_in(query: QueryDict, profile: Profile) -> Answers:
    """A query names a field by its place, since a heading may be of any length."""
    given = draft_query(query)

    def named(text: str) -> list[str]:
        places = (number_in(each) for each in text.split("-"))
        return [profile.columns[at - 1].name for at in places if at and at <= len(profile.columns)]

    public = {
        field: role
        for name, role in given.items()
        if name.startswith(FIELD) and role in PUBLIC_ROLES
        for field in named(name.removeprefix(FIELD))
    }
    kind = given.get("kind", "")
    return Answers(
        title="".join(named(given.get("title", ""))[:1]),
        keeps_untitled="untitled" in given,
        key=tuple(named(given.get("key", ""))),
        kind=kind if kind in KINDS else "",
        public=public if "fields" in given else None,
        shares_a_picture=given["picture"] == "own" if "picture" in given else None,
    )


def draft_for(project: Project, profile: Profile, query: QueryDict) -> Draft:
    """Raises Refused, with the cause, if the rows cannot be drafted.

    What the project's mapping keeps private, if it has one, stays so.
    """
    details = {"slug": project.slug, "name": project.name, "institution": project.institution}
    precedents = bundled_mappings() + live_mappings(Project.objects.exclude(pk=project.pk))
    revision = latest_revision(project)
    earlier = tomllib.loads(revision.text) if revision else {"project": {}}
    answers = replace(answers_in(query, profile), private=private_fields(earlier))
    file = reading_asked_for(query) or {}
    draft = draft_mapping(profile, details, file, precedents, answers, site_tree())
    return draft._replace(document=with_earlier_privacy(draft.document, earlier, profile))


def latest_revision(project: Project) -> MappingRevision | None:
    """The mapping of the last batch that waits, or else the project's own."""
    waiting = Batch.objects.filter(project=project, state__in=OPEN).order_by("id").last()
    return waiting.revision if waiting else starting_revision(project)


class UploadDraft:
    """Its properties raise Refused if the files cannot be read, or cannot be drafted."""

    def __init__(self, upload: Upload, query: QueryDict) -> None:
        self._upload, self._query = upload, query
        self.query_string = urlencode(draft_query(query))

    @cached_property
    def profile(self) -> Profile:
        file = checked_file_table(reading_asked_for(self._query) or {})
        return profile_of_upload(self._upload, None, file)

    @cached_property
    def draft(self) -> Draft:
        return draft_for(self._upload.project, self.profile, self._query)

    @property
    def text(self) -> str:
        return Reasons(self.draft).commented(self.draft.document)

    def place_of(self, fields: tuple[Guess, ...]) -> str:
        return "-".join(str(self.draft.guesses.index(each) + 1) for each in fields)
