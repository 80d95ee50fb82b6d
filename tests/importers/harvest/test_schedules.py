"""Harvests that are set up in the workbench, against our own repository on loopback."""

import threading
from contextlib import contextmanager
from datetime import datetime, timedelta

import pytest
from django.db import connection
from django.utils import timezone

from catalog.models import Project
from catalog.support.locks import lock
from importers import batches
from importers.harvest import runs
from importers.harvest.runs import failed_harvests
from importers.models import Batch, HarvestSchedule, Role, Upload
from importers.models.harvests import next_time
from tests.archive import PASSTHROUGH, run
from tests.importers.harvest.repository import error, page, reply, repository  # noqa: F401
from tests.workbench.screens import PROJECT, Screen
from workbench import jobs

HARVESTS = f"{PROJECT}harvests/"


@pytest.fixture
def source(repository, settings):  # noqa: F811
    settings.HARVEST_NETWORKS = ["127.0.0.1"]
    repository.will_send(page("AB"))
    return repository


@pytest.fixture
def set_up(source, librarian):
    def set_up(button="Save the settings", project=PROJECT, client=librarian, **choices):
        form = Screen.at(client, f"{project}harvests/").follow("Set up a harvest")
        return form.press(
            button, **{"url": f"{source.address}/oai", "frequency": "daily"} | choices
        )

    return set_up


@pytest.fixture
def night(source):
    def night(*replies):
        """The runner wakes, long after the harvest was due."""
        source.will_send(*replies)
        long_ago = timezone.now() - timedelta(days=40)
        HarvestSchedule.objects.exclude(next_run=None).update(next_run=long_ago)
        runs.run_due()
        return HarvestSchedule.objects.first()

    return night


def states():
    return list(Batch.objects.order_by("id").values_list("state", flat=True))


def without(sent, element):
    return *sent[:2], sent[2].replace(f"dc:{element}".encode(), b"dc:coverage")


@contextmanager
def held_elsewhere(name):
    taken, done = threading.Event(), threading.Event()

    def hold():
        with lock(name):
            taken.set()
            done.wait()
        connection.close()

    thread = threading.Thread(target=hold)
    thread.start()
    assert taken.wait(60)
    try:
        yield
    finally:
        done.set()
        thread.join()


@pytest.mark.parametrize(
    ("frequency", "now", "expected"),
    [
        ("daily", "2026-01-31T02:59+08:00", "2026-01-31"),
        ("daily", "2026-01-31T03:00+08:00", "2026-02-01"),
        ("daily", "2026-01-31T20:00+00:00", "2026-02-02"),
        ("weekly", "2026-02-02T03:00+08:00", "2026-02-09"),
        ("monthly", "2026-12-01T03:01+08:00", "2027-01-01"),
    ],
)
def test_the_next_time(frequency, now, expected):
    found = next_time(frequency, datetime.fromisoformat(now))
    assert found.isoformat() == f"{expected}T03:00:00+08:00"


def test_loopback_is_refused_when_saved_and_when_run_but_not_to_the_command(
    set_up, source, night, settings, archive
):
    set_up()
    settings.HARVEST_NETWORKS = []
    assert "is on a private network" in set_up(set_spec="other").text
    assert "is on a private network" in night(page("A")).message
    assert (source.paths, HarvestSchedule.objects.count()) == ([], 1)
    assert source.harvest(page("A"))["new"] == 1


def test_a_due_harvest_runs_once_and_publishes_only_its_own_batch(
    set_up, source, night, archive, librarian
):
    source.harvest(page("Z"), flags=())
    set_up(publishes="True", url=f"{source.address}/oai?verb=ListRecords&set=tea")
    source.will_send(page("AB"))
    runs.run_due()
    assert source.paths == []
    schedule = night(page("AB"))
    runs.run_due()
    assert source.asked("set") == ["tea"]
    assert sorted(archive.titles().values()) == ["A", "B"]
    assert states() == ["staged", "published"]
    assert schedule.next_run > timezone.now()
    screen = Screen.at(librarian, HARVESTS)
    assert "new 2 · changed 0" in screen.text
    assert f"{timezone.localtime(schedule.next_run):%Y-%m-%d} 03:00" in screen.text
    assert screen.follow("See batch").url == f"{PROJECT}batches/{schedule.batch_id}/"


def test_unpublished_runs_do_not_pile_up(set_up, night, source, data_dir):
    set_up()
    night(page("A"))
    assert night(page("AB")).batch.counts["new"] == 2
    assert source.asked("from") == [None]
    assert states() == ["discarded", "staged"]
    assert len(list(data_dir.glob("uploads/*"))) == 1
    assert night(error("badVerb")).result == "failed"
    assert states() == ["discarded", "staged"]
    run("verify")


def test_a_mistyped_set_fails_and_spares_the_batch_of_another_list(set_up, night):
    set_up()
    night(page("A"))
    HarvestSchedule.objects.update(set_spec="typo")
    assert night(error("noRecordsMatch")).result == "failed"
    night(page("B"))
    assert states() == ["staged", "staged"]


def test_nothing_new_leaves_nothing(set_up, night):
    set_up(publishes="True")
    faulty = without(page("B"), "title")
    night(page("A"))
    assert night(faulty).batch.counts["held"] == 1
    for same in (error("noRecordsMatch"), page("A"), faulty):
        assert night(same).result == "nothing"
    assert states() == ["published"] * 2
    assert Upload.objects.count() == 2


def test_a_batch_that_someone_edited_is_kept(set_up, night):
    set_up()
    batch = night(page("A")).batch
    batches.restage(batch, mapping_text=f"{PASSTHROUGH}# Edited.\n")
    assert f"Batch {batch.pk} of this harvest holds someone's edits" in night(page("AB")).message
    assert states() == ["staged"]


def test_a_lost_field_stops_publishing(set_up, night, archive):
    rule = '[[rule]]\nelement = "description"\nfield = "coverage"\n'
    archive.map(PASSTHROUGH + rule)
    set_up(publishes="True", complete="on")
    sent = page("AB")
    night((*sent[:2], sent[2].replace(b"</dc>", b"<dc:coverage>x</dc:coverage></dc>")))
    assert "not published automatically" in night(page("AB")).message
    assert states() == ["published", "staged"]


def test_a_new_mobile_number_waits_for_a_person_night_after_night(set_up, night, archive):
    set_up(publishes="True")
    night(page("A"))
    for _night in range(2):
        schedule = night(page("A", title="請洽 0912-345-678"))
        assert "oai:a.example:A" in schedule.message
        assert list(archive.titles().values()) == ["A"]
    assert states() == ["published", "discarded", "staged"]
    batches.publish(schedule.batch)
    assert night(page("A", title="請洽 0912-345-678")).result == "nothing"


def test_what_was_undone_is_not_published_again_by_itself(set_up, night, archive):
    set_up(publishes="True")
    night(page("A"))
    undone = night(page("AB")).batch
    run("undo_batch", undone.pk)
    schedule = night(page("AB"))
    assert f"batch {undone.pk} was undone" in schedule.message
    assert list(archive.titles().values()) == ["A"]
    batches.publish(schedule.batch)
    assert night(page("ABC")).batch.state == "published"


def test_missing_records_are_withdrawn_only_from_a_whole_list(set_up, night, archive):
    set_up(publishes="True", complete="on")
    assert "must be the project's only one" in set_up(set_spec="other").text
    night(page("AB"))
    assert "announced 2 records, and sent 1. Nothing was taken" in night(page("A", size=2)).message
    assert len(archive.titles()) == 2
    night(page("A"))
    assert list(archive.titles().values()) == ["A"]


@pytest.mark.parametrize("change", [{"publishes": False}, {"is_paused": True}, {"set_spec": "x"}])
def test_a_change_during_the_run_stops_publishing(set_up, change):
    set_up(publishes="True")
    schedules = HarvestSchedule.objects.all()
    runs.run_now(schedules.get().pk, "mei", lambda *step: schedules.update(**change))
    assert states() == ["staged"]
    assert schedules.filter(**change).exists()


def test_a_format_that_is_not_offered(set_up, source):
    offered = "<metadataFormat><metadataPrefix>marcxml</metadataPrefix></metadataFormat>"
    formats = reply(f"<ListMetadataFormats>{offered}</ListMetadataFormats>")
    source.will_send(error("cannotDisseminateFormat"), formats)
    screen = set_up("harvest now", format="marc21")
    assert "It offers: marcxml" in screen.text
    assert [each.prefix for each in failed_harvests(Project.objects.all())] == ["marc21"]
    source.will_send(page("A"))
    form = screen.follow("Edit the harvest")
    form.press("Save", format="other", other_format="marcxml").press("Harvest now")
    assert source.asked("metadataPrefix") == ["marcxml"]
    assert failed_harvests(Project.objects.all()) == []


def test_a_killed_run_shows_as_failed_and_waits(set_up, night, source, librarian, monkeypatch):
    def die(*arguments, **options):
        raise SystemExit

    set_up()
    monkeypatch.setattr(batches, "stage_upload", die)
    with pytest.raises(SystemExit):
        night(page("A"))
    runs.run_due()
    assert len(source.asked("verb")) == 1
    assert "The server stopped" in Screen.at(librarian, HARVESTS).text
    (schedule,) = failed_harvests(Project.objects.all())
    with held_elsewhere(f"harvest-{schedule.pk}"):
        assert failed_harvests(Project.objects.all()) == []


def test_runs_do_not_overlap(set_up, night, source):
    screen = set_up()
    for name in ("due-harvests", f"harvest-{HarvestSchedule.objects.get().pk}"):
        with held_elsewhere(name):
            assert night(page("A")).last_run is None
    with held_elsewhere(name):
        assert "under way already" in screen.press("Harvest now").text
    assert source.paths == []


def test_a_second_harvest_waits_in_the_queue_and_only_once(set_up, queue, monkeypatch):
    screen = set_up()
    monkeypatch.setattr(jobs, "wait_briefly", lambda job: job)
    with held_elsewhere("asked-harvests"):
        assert screen.press("Harvest now").url == screen.press("Harvest now").url
    (task,) = queue.scheduled()
    assert states() == []
    queue.execute(task, task.eta)
    assert states() == ["staged"]


def test_pausing_and_removing(set_up, night):
    paused = set_up().press("Pause the schedule")
    assert night(page("A")).last_run is None
    resumed = paused.press("Resume the schedule")
    assert night(page("A")).result == "batch"
    assert "no harvest yet" in resumed.press("Yes, remove it").text
    assert states() == ["staged"]


def test_contributors_only_look_and_outsiders_see_nothing(set_up, log_in):
    set_up()
    contributor, outsider = log_in("lin", Role.CONTRIBUTOR), log_in("wu")
    screen = Screen.at(contributor, HARVESTS)
    assert "It has not run yet" in screen.text
    assert not screen.page.xpath("//main//button")
    number = HarvestSchedule.objects.get().pk
    for path in ("new/", *(f"{number}/{end}" for end in ("", "run", "pause", "remove"))):
        assert contributor.post(HARVESTS + path).status_code == 403
        assert outsider.post(HARVESTS + path).status_code == 404


def test_a_new_project_starts_from_a_harvest(set_up, source, librarian, night):
    new = Screen.at(librarian, "/staff/new/")
    new.press("Create", name="茶", institution="茶館", slug="tea")
    source.will_send(page("AB", token="2"), error("noRecordsMatch"))
    fields = set_up("harvest now", project="/staff/projects/tea/")
    assert "Rows: 2" in fields.text
    assert night(page("AB")).result == "unmapped"
    assert source.paths == []
    preview = fields.follow("Next: see a page").press("Next")
    preview.press("Publish this batch")
    counts = night(page("ABC")).batch.counts
    assert (counts["new"], counts["unchanged"]) == (1, 2)
