"""An upload's draft, as the answers in a page's query shape it."""

from functools import cached_property
from urllib.parse import urlencode

from django.http import QueryDict

from catalog.models import Project
from importers.drafting.choices import Answers
from importers.drafting.draft import Draft, draft_mapping
from importers.drafting.guesses import Guess
from importers.drafting.kinds import KINDS
from importers.drafting.profile import Profile
from importers.drafting.reasons import Reasons
from importers.models import Batch, Outcome, Upload
from importers.projects.bundled import bundled_mappings
from importers.projects.profiles import profile_of_upload
from importers.projects.state import live_mappings
from workbench.access import number_in
from workbench.mapping.forms import ReadingForm, Table, checked_file_table

# What an unrecognised field may become by an answer. The mapping form has every element.
PUBLIC_ELEMENTS = ("description", "creator", "date", "coverage", "subject", "format")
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
    return {name: query.get(name, "") for name in query if name in names or name.startswith(FIELD)}


def answers_in(query: QueryDict, profile: Profile) -> Answers:
    """A query names a field by its place, since a heading may be of any length."""

    def named(text: str) -> list[str]:
        places = (number_in(each) for each in text.split("-"))
        return [profile.columns[at - 1].name for at in places if at and at <= len(profile.columns)]

    public = {
        field: element
        for name in query
        if name.startswith(FIELD) and (element := query.get(name, "")) in PUBLIC_ELEMENTS
        for field in named(name.removeprefix(FIELD))
    }
    kind = query.get("kind", "")
    return Answers(
        title="".join(named(query.get("title", ""))[:1]),
        keeps_untitled="untitled" in query,
        key=tuple(named(query.get("key", ""))),
        kind=kind if kind in KINDS else "",
        public=public if "fields" in query else None,
        shares_a_picture=query["picture"] == "own" if "picture" in query else None,
    )


def draft_for(project: Project, profile: Profile, query: QueryDict) -> Draft:
    """Raises Refused, with the cause, if the rows cannot be drafted."""
    details = {"slug": project.slug, "name": project.name, "institution": project.institution}
    precedents = bundled_mappings() + live_mappings(Project.objects.all())
    file = reading_asked_for(query) or {}
    return draft_mapping(profile, details, file, precedents, answers_in(query, profile))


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
