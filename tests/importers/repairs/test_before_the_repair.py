"""Between an upgrade and its repair, and after undoing one, nothing more goes public unseen."""

import pytest
from django.core.management import CommandError

from catalog.models import Project
from catalog.support.progress import silent
from importers.models import Batch, MappingRevision, Upgrade
from importers.readers.tables import delimited
from importers.repairs.examining import examine
from importers.repairs.upgrading import upgrade_projects
from tests.archive import run, run_json
from tests.importers.repairs.test_notice import DRAFT, GUESS

PLACE = '[[rule]]\nelement = "coverage"\nlabel = "採集地點"\nfield = "採集地點"\n'
RIGHTS = '[[rule]]\nelement = "rights"'
FINDS = "編號,品名,是否敏感,採集地點\nH1,草,否,花蓮縣路旁\n"
ORCHID = "H2,蘭,是,花蓮縣林道岩壁\n"
NOTE = GUESS.replace("庫位", "描述")
WARES = "編號,品名,描述,捐贈者\nA1,壺,{}好,王甲\nA2,杯,小,李乙\nA3,盤,高 12{},張丙\n"


def upgrade():
    project = Project.objects.get()
    Upgrade.objects.create(
        project=project,
        last_batch=Batch.objects.latest("id").pk,
        last_revision=MappingRevision.objects.latest("id").pk,
    )
    Project.objects.update(needs_upgrade=True)
    list(upgrade_projects(silent))
    examine(project)


@pytest.fixture
def herbarium(archive):
    archive.map(DRAFT.replace(GUESS, "").replace(RIGHTS, PLACE + RIGHTS))
    archive.publish(FINDS)
    upgrade()
    return archive


def test_a_newly_sensitive_row_waits_for_the_repair(herbarium):
    with pytest.raises(CommandError, match=r"H2.*repair_records museum"):
        herbarium.publish(FINDS + ORCHID)
    assert set(herbarium.items()) == {"H1"}
    stopped = Batch.objects.latest("id")
    run("repair_records", "museum", "--publish")
    run("publish_batch", stopped.pk)
    assert herbarium.values("coverage") == {"H1": ["花蓮縣路旁"], "H2": ["花蓮縣"]}


def test_an_unmarked_row_or_one_that_is_public_already_stops_nothing(herbarium):
    herbarium.publish_as_seen(FINDS + ORCHID)
    herbarium.publish(FINDS + ORCHID.replace("蘭", "野蘭") + "H3,榕,否,溪邊\n")
    assert herbarium.titles() == {"H1": "草", "H2": "野蘭", "H3": "榕"}


def test_undoing_a_mark_asks_though_the_county_still_shows(archive):
    path = archive.file("finds.csv", FINDS + "H2,蘭,否,花蓮縣林道岩壁\n")
    archive.map(run("suggest_mapping", path, "--slug=museum", "--name=館藏", "--institution=館"))
    run("import_records", "museum", path, "--publish")
    marked = archive.publish(FINDS + ORCHID)["batch"]
    with pytest.raises(CommandError, match="採集地點"):
        run("undo_batch", marked)


@pytest.fixture
def misread(archive, monkeypatch):
    """A waiting import in which a stray quote has swallowed two rows."""
    archive.map(DRAFT.replace(GUESS, NOTE))
    archive.publish(WARES.format("", ""))
    path = archive.file("wares.csv", WARES.format('"', '"'))
    with monkeypatch.context() as earlier:
        earlier.setattr(delimited, "has_swallowed_rows", lambda *_arguments: False)
        return run_json("import_records", "museum", path)["batch"]


def test_an_import_that_was_left_waiting_is_read_again(archive, misread):
    upgrade()
    run("publish_batch", misread)
    assert archive.values("description") == {"A1": ["好"], "A2": ["小"], "A3": ['高 12"']}


def test_undoing_a_repair_asks_before_it_shows_swallowed_rows(archive, misread):
    run("publish_batch", misread)
    upgrade()
    repair = run_json("repair_records", "museum", "--publish")["batch"]
    with pytest.raises(CommandError, match=r"A1.*--show-private"):
        run("undo_batch", repair)
    assert "A1" not in archive.items()
    run("undo_batch", repair, "--show-private")
    assert "李乙" in archive.values("description")["A1"][0]
