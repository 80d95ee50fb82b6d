"""Harvests in other metadata formats than oai_dc."""

import pytest
from django.core.management import CommandError

from importers.models import Batch
from tests.archive import outcomes, run
from tests.importers.harvest.repository import error, page, reply, repository  # noqa: F401
from tests.importers.harvest.test_harvest import BEFORE
from tests.importers.standards.marc_records import marcxml

# ruff: noqa: F811
MARC = ("--publish", "--prefix=marc21")


def marc_page(*numbers, deleted=()):
    header = "<header{}><identifier>oai:{}</identifier></header>"
    gone = [header.format(' status="deleted"', number) for number in deleted]
    live = [
        f"{header.format('', n)}<metadata>{marcxml(f'001 {n}', f'245 10$a書{n}.')}</metadata>"
        for n in numbers
    ]
    items = "".join(f"<record>{each}</record>" for each in gone + live)
    return reply(f"<ListRecords>{items}</ListRecords>")


@pytest.mark.parametrize("file_table", ["", 'record = "record"'])
def test_deletions_may_open_a_reply_or_fill_it(repository, archive, file_table):
    sample = archive.file("a.xml", marcxml("001 1", "245 10$a書"))
    draft = run("suggest_mapping", sample, "--slug=museum", "--name=館藏", "--institution=圖書館")
    archive.map(draft.replace("[record]", f"[file]\n{file_table}\n[record]", 1), "--publish")
    repository.harvest(marc_page(1, 2), flags=MARC)
    assert repository.asked("metadataPrefix") == ["marc21"]

    repository.harvest(marc_page(3, deleted=[1, *range(10, 4000)]), flags=MARC)
    assert archive.titles() == {"2": "書2", "3": "書3"}
    assert outcomes(repository.harvest(marc_page(deleted=[2]), flags=MARC)) == {"withdrawn": 1}


def test_each_prefix_keeps_its_own_place(repository):
    repository.harvest(page("A"))
    Batch.objects.update(request={**Batch.objects.get().request, "prefix": "mods"})
    for prefix, start in (("oai_dc", None), ("mods", BEFORE)):
        repository.harvest(page("A"), flags=(f"--prefix={prefix}",))
        assert repository.asked("from") == [start]


def test_a_prefix_that_is_not_offered_is_answered_with_those_that_are(repository):
    offered = "<metadataFormat><metadataPrefix>marcxml</metadataPrefix></metadataFormat>"
    formats = reply(f"<ListMetadataFormats>{offered}</ListMetadataFormats>")
    with pytest.raises(CommandError, match=r"cannotDisseminateFormat .*may be: marcxml"):
        repository.harvest(error("cannotDisseminateFormat"), formats, flags=MARC)
