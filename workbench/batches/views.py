"""The pages that preview a batch and its records, and publish, undo, restage or discard it."""

from collections.abc import Iterator
from itertools import islice
from tempfile import TemporaryFile

from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import FileResponse, Http404, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _

from catalog.dublin_core import ELEMENTS
from catalog.formats import dacatalog, oai_dc, sheets
from catalog.formats.exports import XLSX
from importers import batches
from importers.batches import blockers, stops, summary
from importers.batches.blockers import shown_by_undo
from importers.batches.inspection import inspect
from importers.batches.kinds.base import form_kinds
from importers.batches.lifecycle import OPEN
from importers.corrections.overlay import PICTURES
from importers.mapping import Mapping, Rule
from importers.mapping.privacy import Privacy
from importers.models import COUNTED_OUTCOMES, PUBLIC_CHANGES, Batch, Entry, Outcome, Role
from importers.readers.opening import reading_in_words
from importers.report.wording import in_words
from importers.rows.values import clean_value, field_key
from workbench.access import CHANGE, READ, ProjectRequest, project_page
from workbench.editing.history import EDITING_KINDS, asked_in, changes_in
from workbench.editing.views import form_url, mending_url
from workbench.mapping.drafts import may_draft
from workbench.mapping.problems import reworded
from workbench.previews import part_heading, preview_context

_PER_PAGE = 25
_FILES_SHOWN = 12
_WARNINGS_SHOWN = 50
# For a batch with more changes, what an undo would expose is worked out only on pressing Undo.
_MAX_UNDO_PREVIEWED = 2000


@project_page()
def preview(staff: ProjectRequest, number: int) -> HttpResponse:
    batches.fail_interrupted(staff.project)
    batch, query = staff.batch(number), staff.request.GET
    counts, (matching, is_filtered) = summary.counts(batch), _matching(batch, query)
    listed = matching.select_related("record", "row__file").prefetch_related("problems")
    groups = summary.problem_groups(batch)
    is_published, is_edit = batch.state == Batch.State.PUBLISHED, batch.kind in EDITING_KINDS
    page = Paginator(listed, _PER_PAGE).get_page(query.get("page"))
    obstacle = blockers.obstacle_to_undo(batch) if is_published else ""
    may_undo = is_published and staff.is_librarian and not obstacle
    is_small = sum(counts[each] for each in PUBLIC_CHANGES) <= _MAX_UNDO_PREVIEWED
    return staff.render(
        "batch",
        step="publish" if is_published else "preview",
        batch=batch,
        counts=counts,
        renamed=_renamed(batch),
        is_open=batch.state in OPEN,
        stale=blockers.staleness(batch) if batch.state == Batch.State.STAGED else "",
        failure=reworded(batch.failure),
        obstacle=obstacle,
        shown=shown_by_undo(batch) if may_undo and is_small else [],
        may_draft=batch.upload_id and batch.takes_mapping_edits and may_draft(staff.project),
        may_discard=staff.may_remove(batch.author),
        loses_fields=any(group.first.problem.code == "lost-field" for group in groups),
        outcomes=[
            (each, counts[each])
            for each in COUNTED_OUTCOMES
            if counts[each] or each != Outcome.EXCLUDED
        ],
        is_edit=is_edit,
        asked=asked_in(batch) if is_edit else None,
        groups=[(group, list(_examples(staff, batch, group))) for group in groups],
        completeness=[] if is_edit else list(_completeness(batch)),
        files=[
            (file.name, reading_in_words(file.format, file.choices))
            for file in batch.files.exclude(name="").order_by("id")[:_FILES_SHOWN]
        ],
        page=page,
        listed=[_listed(staff, entry, batch.kind in ("replace", "unify")) for entry in page],
        is_filtered=is_filtered,
    )


@project_page()
def problems(staff: ProjectRequest, number: int) -> FileResponse:
    batch = staff.batch(number)
    header = [_("File"), _("Row"), _("Key"), _("Field"), _("Severity"), _("Problem"), _("Code")]
    severities = {"error": _("error: the row is held back"), "warning": _("warning")}
    rows = (
        (file, row, key, problem.field, severities[problem.severity], problem.message, problem.code)
        for problem, file, row, key, _entry in summary.placed(summary.errors_first(batch))
    )
    workbook = TemporaryFile()  # noqa: SIM115 - the response closes it
    sheets.write_xlsx(header, rows, workbook)
    workbook.seek(0)
    name = f"{staff.project.slug}-batch-{number}-problems.xlsx"
    return FileResponse(workbook, as_attachment=True, filename=name, content_type=XLSX)


@project_page(CHANGE, Role.LIBRARIAN)
def publish(staff: ProjectRequest, number: int) -> HttpResponse:
    batch, posted = staff.batch(number), staff.request.POST
    seen = posted.get("seen", "")
    is_current = batch.state == Batch.State.STAGED and seen == batch.staging_stamp
    warnings = stops.unseen(batch) if is_current and "confirmed" not in posted else iter(())
    if unseen := list(islice(warnings, _WARNINGS_SHOWN)):
        more = sum(1 for _each in warnings)
        return staff.render(
            "confirm_publish", step="publish", batch=batch, unseen=unseen, more=more
        )
    return staff.start(staff.job("publish", staff.url("batch", number), batch=batch.pk, seen=seen))


@project_page(CHANGE, Role.LIBRARIAN)
def undo(staff: ProjectRequest, number: int) -> HttpResponse:
    batch = staff.batch(number)
    shown = shown_by_undo(batch) if batch.state == Batch.State.PUBLISHED else []
    if not set(shown) <= set(staff.request.POST.getlist("shown")):
        return staff.render("confirm_undo", step="publish", batch=batch, shown=shown)
    origin = staff.url("batch", number)
    return staff.start(staff.job("undo", origin, batch=batch.pk, show_private=bool(shown)))


@project_page(CHANGE)
def restage(staff: ProjectRequest, number: int) -> HttpResponse:
    return staff.start(staff.job("stage", staff.url("batch", number), batch=staff.batch(number).pk))


@project_page(CHANGE, on_refusal="project")
def discard(staff: ProjectRequest, number: int) -> HttpResponse:
    batch = staff.batch(number)
    staff.check_may_remove(batch.author)
    if batch.state != Batch.State.DISCARDED:
        batches.discard(batch, author=staff.author)
    return staff.redirect("project", success=_("Batch %(batch)d is discarded.") % {"batch": number})


@project_page(READ + CHANGE, Role.LIBRARIAN)
def ask(staff: ProjectRequest, name: str) -> HttpResponse:
    """Shows the form of a kind of batch that declares one, and stages a batch from it."""
    if not (kind := form_kinds().get(name)):
        raise Http404
    form = kind.form(staff.posted, label_suffix="")
    if staff.is_redraw or not form.is_valid():
        return staff.render("request", kind=kind, form=form)
    job = staff.job(name, staff.request.path)
    job.arguments = form.cleaned_data
    return staff.start(job)


def _matching(batch: Batch, query: QueryDict) -> tuple[QuerySet[Entry], bool]:
    """The entries that match the query's `outcome`, `problem` and `q`, and whether it has any."""
    names = ("outcome", "problem", "field", "q")
    outcome, code, field, text = (clean_value(query.get(name, "")) for name in names)
    entries = batch.entries.exclude(outcome=Outcome.DROPPED).order_by("id")
    if outcome:
        entries = entries.filter(outcome=outcome)
    if code:
        problems = batch.problems.filter(Q(field=field) if field else Q(), code=code)
        entries = entries.filter(id__in=problems.values("entry"))
    if text:
        entries = entries.filter(Q(title__icontains=text) | Q(record__key__icontains=text))
    return entries, bool(outcome or code or text)


def _examples(
    staff: ProjectRequest, batch: Batch, group: summary.ProblemGroup
) -> Iterator[tuple[summary.PlacedProblem, str]]:
    """A few problems of the group, each with the URL of the form that corrects it, if any."""
    for example in summary.examples(batch, group):
        entry = batch.entries.filter(pk=example.entry).first() if example.entry else None
        yield example, mending_url(staff, entry, example.problem) if entry else ""


def _listed(staff: ProjectRequest, entry: Entry, is_bulk_edit: bool) -> tuple[object, ...]:
    url = mending_url(staff, entry, *(each.plain for each in entry.problems.all()))
    return entry, url, changes_in(entry) if is_bulk_edit else []


def _completeness(batch: Batch) -> Iterator[dict[str, object]]:
    for name, (filled, total) in summary.completeness(batch).items():
        required = name in ELEMENTS and ELEMENTS[name].required
        yield {"name": part_heading(name), "required": required, "filled": filled, "total": total}


def _renamed(batch: Batch) -> list[tuple[str, str]]:
    """The old and new names of the project and its institution, where the batch changes them."""
    if not (batch.changes_mapping and batch.base_revision):
        return []
    old, new = batch.base_revision.mapping.project, batch.revision.mapping.project
    pairs = ((old.name, new.name), (old.institution, new.institution))
    return [(before, after) for before, after in pairs if before != after]


@project_page()
def entry_page(staff: ProjectRequest, number: int) -> HttpResponse:
    """One record of a batch: its public page as it will be, and how each line came about."""
    shown = get_object_or_404(Entry, batch__project=staff.project, pk=number)
    batch, inspection = shown.batch, inspect(shown)
    mapping, key = batch.revision.mapping, shown.record.key if shown.record else ""
    page = preview_context(staff, mapping, shown.record_id or 0, key, inspection.content)
    siblings = _matching(batch, staff.request.GET)[0].values_list("id", flat=True)
    used = {key for each in mapping.record.templates().values() for key in each.keys}
    used.update(field_key(name) for rule in mapping.rules for name in rule.published_fields)
    used.update(field_key(each.field) for each in inspection.lines)
    if row := inspection.row:
        within = Privacy(mapping).public_within(row.file.inner_fields or (), row.file.format)
        used.update(map(field_key, within))
    problems = [problem.plain for problem in shown.problems.order_by("id")]
    item, permalink = page["item"], page["permalink"]
    is_compared = shown.outcome == Outcome.CHANGED
    return staff.render(
        "entry",
        **page,
        entry=shown,
        batch=batch,
        previous=siblings.filter(id__lt=number).last(),
        next=siblings.filter(id__gt=number).first(),
        problems=problems,
        mending_url=mending_url(staff, shown, *problems),
        form_url=form_url(staff, shown),
        row=row,
        cells=[
            (name, value, field_key(name) in used)
            for name, value in (row.tree.cells if row else [])
            if name != PICTURES
        ],
        lines=[
            (part_heading(line.element), line, *_numbered(rule, mapping), "+".join(paths))
            for line, paths, rule in inspection.lines
        ],
        differences=[
            (change, part_heading(part), text)
            for change, part, text in (inspection.differences if is_compared else [])
        ],
        dacatalog=dacatalog.dacatalog(item, timezone.now(), permalink=permalink),
        dacatalog_problems=list(dacatalog.problems(item, permalink)),
        oai_dc=oai_dc.dublin_core(item, permalink),
    )


def _numbered(rule: Rule | None, mapping: Mapping) -> tuple[int, str]:
    return (mapping.rules.index(rule) + 1, in_words(rule)) if rule else (0, "")
