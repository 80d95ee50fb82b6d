"""Changes a project's name or institution, in its live mapping and in those that are waiting.

No record is made from either, so nothing is mapped again, and every preview still holds.
"""

import tomlkit
from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone

from catalog.models import Project
from catalog.support.locks import PUBLISHER, lock
from importers.batches.lifecycle import OPEN
from importers.batches.publishing import publish
from importers.mapping import parse_mapping
from importers.models import Batch, MappingRevision
from importers.projects.state import state_of, working_on


def rename(project: Project, wanted: dict[str, str], *, author: str = "") -> Batch | None:
    """Publishes a batch with the `name` and `institution` in `wanted`, and returns it.

    There is none if nothing differs, or if no mapping is live yet.
    """
    with working_on(project):
        project.refresh_from_db()
        changes = {key: text for key, text in wanted.items() if text != getattr(project, key)}
        if not changes:
            return None
        batch = None
        if state_of(project).revision:
            batch = _rename_live(project, changes, author)
        else:
            with transaction.atomic():
                _rename_proposals(_open_batches(project), project, changes)
                Project.objects.filter(pk=project.pk).update(**changes)
        project.refresh_from_db()
        return batch


def _rename_live(project: Project, changes: dict[str, str], author: str) -> Batch:
    state = state_of(project)
    assert state.revision
    # Taken first, so that whoever will not wait for it has changed nothing.
    with lock(PUBLISHER):
        with transaction.atomic():
            waiting = _open_batches(project).filter(base_revision=state.revision)
            _rename_proposals(waiting, project, changes)
            renamed = _renamed(state.revision, changes, author)
            waiting.filter(revision=state.revision).update(revision=renamed)
            # They are now as fresh, or as stale, as they were. Should the publish fail, they rest
            # on a mapping that is not live, which makes them stale.
            waiting.update(base_revision=renamed, base_moves=F("base_moves") + 1)
            batch = Batch.objects.create(
                project=project,
                kind="rename",
                state=Batch.State.STAGED,
                request=changes,
                revision=renamed,
                base_revision=state.revision,
                base_moves=state.moves,
                author=author,
                staged_at=timezone.now(),
            )
        publish(batch, author=author)
    return batch


def _open_batches(project: Project) -> QuerySet[Batch]:
    return Batch.objects.filter(project=project, state__in=OPEN).order_by("id")


def _rename_proposals(waiting: QuerySet[Batch], project: Project, changes: dict[str, str]) -> None:
    """Gives waiting mappings the new names, unless they propose their own."""
    for batch in [each for each in waiting if each.changes_mapping]:
        proposed = batch.revision.mapping.project
        inherited = [key for key in changes if getattr(proposed, key) == getattr(project, key)]
        if inherited:
            own = {key: changes[key] for key in inherited}
            batch.revision = _renamed(batch.revision, own, batch.revision.author)
            batch.save(update_fields=["revision"])


def _renamed(revision: MappingRevision, changes: dict[str, str], author: str) -> MappingRevision:
    document = tomlkit.parse(revision.text)
    for key, value in changes.items():
        document["project"][key] = value
    parse_mapping(text := tomlkit.dumps(document))
    return MappingRevision.objects.create(project=revision.project, text=text, author=author)
