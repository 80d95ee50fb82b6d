"""Projects and their live mappings."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from catalog.errors import Refused
from catalog.models import Project
from catalog.support.locks import ALL_PROJECTS, lock
from importers.mapping.schema import Mapping, ProjectTable
from importers.models import Batch, MappingRevision, ProjectState, SourceFile
from importers.readers import ReadOptions


def project_named(slug: str) -> Project:
    if project := Project.objects.filter(slug=slug).first():
        return project
    known = ", ".join(Project.objects.order_by("slug").values_list("slug", flat=True)[:30])
    message = _(
        "There is no project “%(slug)s”; load_mapping creates one. The projects are: %(known)s"
    )
    raise Refused(message % {"slug": slug, "known": known or "—"})


@transaction.atomic
def ensure_project(details: ProjectTable) -> Project:
    project, _created = Project.objects.get_or_create(slug=details.slug, defaults=_columns(details))
    ProjectState.objects.get_or_create(project=project)
    return project


@contextmanager
def working_on(project: Project, *, wait: bool = True) -> Iterator[None]:
    """Holds the project's lock, so that one batch at a time is staged, published or undone."""
    with lock(ALL_PROJECTS, wait=wait, shared=True), lock(f"project-{project.pk}", wait=wait):
        yield


def state_of(project: Project) -> ProjectState:
    return ProjectState.objects.select_related("revision").get(project=project)


def live_revision(project: Project) -> MappingRevision:
    if revision := state_of(project).revision:
        return revision
    raise Refused(_("The project “%(slug)s” has no mapping yet.") % {"slug": project.slug})


def live_mappings(projects: QuerySet[Project]) -> list[Mapping]:
    states = ProjectState.objects.filter(project__in=projects).select_related("revision")
    return [state.revision.mapping for state in states.order_by("project") if state.revision]


def published_batches(project: Project) -> QuerySet[Batch]:
    return Batch.objects.filter(project=project, state=Batch.State.PUBLISHED)


def published_files(project: Project) -> QuerySet[SourceFile]:
    return SourceFile.objects.filter(batch__project=project, batch__state=Batch.State.PUBLISHED)


def read_options_for(project: Project, mapping: Mapping, *, cuts_long_values: bool) -> ReadOptions:
    usual = usual_records(project)
    return replace(mapping.read_options, cuts_long_values=cuts_long_values, usual_records=usual)


def usual_records(project: Project) -> tuple[tuple[str, str], ...]:
    """For plain XML and for JSON, the record level of the file that was published last."""
    # Records that were added by hand have a file with no name.
    files = published_files(project).exclude(name="")
    latest = (files.filter(format=name).order_by("id").last() for name in ("xml", "json"))
    return tuple(
        (file.format, file.choices["record"])
        for file in latest
        if file and "record" in file.choices
    )


def revisions_of(project: Project) -> QuerySet[MappingRevision]:
    """The project's mapping revisions, newest first."""
    return MappingRevision.objects.filter(project=project).order_by("-id")


@transaction.atomic
def make_live(revision: MappingRevision) -> None:
    ProjectState.objects.filter(project=revision.project_id).update(revision=revision)
    Project.objects.filter(pk=revision.project_id).update(**_columns(revision.mapping.project))


def as_mapped(project: Project, mapping: Mapping) -> Project:
    """The project as it would be under a mapping that is not live yet. Not to be saved."""
    return Project(pk=project.pk, slug=project.slug, **_columns(mapping.project))


def _columns(details: ProjectTable) -> dict[str, object]:
    return {
        "name": details.name,
        "institution": details.institution,
        "describes": details.describes,
        "element_order": list(details.order),
        "image_size": None if details.image_size == "full" else details.image_size,
        "is_right_to_left": details.direction == "rtl",
    }
