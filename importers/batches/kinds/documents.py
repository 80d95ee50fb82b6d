"""The batch that makes the text of files that are already kept searchable."""

from collections.abc import Iterator

from django.forms import Form
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from catalog.content import SEARCHED
from catalog.errors import Refused
from catalog.files.media import store
from catalog.files.media.kinds import has_text
from catalog.models import Project, Record
from catalog.support import bulk
from importers.batches.attachments.finder import ImageFinder
from importers.batches.attachments.sources import READS_DOCUMENTS, PictureSources
from importers.batches.kinds.base import FormKind
from importers.batches.staging.key_states import CHUNK, key_states_of
from importers.batches.staging.rows import KeptRows, Staging
from importers.mapping import Mapper
from importers.models import Holding, SourceRow
from importers.projects.state import live_revision

# So that progress shows while long documents are read.
_AT_A_TIME = 20


class ReadingDocuments(FormKind):
    name = READS_DOCUMENTS
    label = pgettext_lazy("kind of batch", "text of documents")
    button, form = gettext_lazy("Make the text of earlier PDFs searchable"), Form
    introduction = gettext_lazy(
        "PDFs that were published before this site searched documents are not searched yet, "
        "and transcripts that were passed over are not shown. "
        "The preview shows their text, and warns of mobile and identity numbers in it. "
        "Nothing changes until you publish it."
    )
    compares_titles = False

    def stage(self, staging: Staging) -> None:
        project = staging.batch.project
        if not staging.mapper.mapping.project.search_documents:
            raise Refused(_("The mapping keeps the text of documents out of the search."))
        keys = list(keys_with_unsearched_text(project))
        for done, some in enumerate(bulk.chunks(keys, _AT_A_TIME)):
            staging.progress(_("Reading documents"), done * _AT_A_TIME, len(keys))
            KeptRows(staging, list(key_states_of(project, some).values())).stage()


def keys_with_unsearched_text(project: Project) -> Iterator[str]:
    """The public records that the batch would give more text."""
    return iter(dict.fromkeys([*_with_unsearched_files(project), *_with_transcripts_left(project)]))


def _with_transcripts_left(project: Project) -> Iterator[str]:
    if not PictureSources(project, None).passed_over_texts:
        return
    mapper, finder = Mapper(live_revision(project).mapping), ImageFinder(project)
    if "media" not in mapper.mapping.record.templates():
        return
    public = Holding.objects.filter(record__project=project, entry__version__isnull=False)
    keys = dict(public.order_by("record").values_list("entry__published_row", "record__key"))
    for some in bulk.chunks(keys, CHUNK):
        rows = SourceRow.objects.filter(id__in=some).prefetch_related("file__batch__upload")
        yield from (keys[row.pk] for row in rows if finder.leaves_a_transcript(mapper, row))


def _with_unsearched_files(project: Project) -> Iterator[str]:
    """The public records with a file that is not searched, unless it is known to have no text."""
    records = Record.objects.filter(project=project, version__extras__has_key="media")
    for key, extras in records.order_by("id").values_list("key", "version__extras").iterator(CHUNK):
        assert extras
        left = {name for name in extras["media"] if has_text(name)} - {*extras.get(SEARCHED, ())}
        if any((facts := store.facts_of(name)) and facts.passages != 0 for name in left):
            yield key
