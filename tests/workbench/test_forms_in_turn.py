"""Two people save one form in turn, and each changes only what she edited."""

import pytest
from django.contrib.auth.models import User

from catalog.models import Project, ProjectPresentation, SiteSettings
from importers.models import HarvestSchedule, Membership, Role
from tests.archive import row
from tests.workbench.screens import PROJECT, Screen


@pytest.fixture
def both(librarian, log_in):
    other = log_in("lin", Role.LIBRARIAN)
    return lambda url: (Screen.at(librarian, url), Screen.at(other, url))


def presentation():
    return ProjectPresentation.objects.values_list("introduction", "contact").get()


def test_a_projects_settings(both):
    first, second = both(f"{PROJECT}settings/")
    first.press("Save the settings", introduction="第一段\r\n\r\n第二段")
    assert "are saved" in second.press("Save the settings", contact="服務台").text
    assert presentation() == ("第一段\n\n第二段", "服務台")


def test_a_text_that_both_edited_is_replaced_only_knowingly(both):
    first, second = both(f"{PROJECT}settings/")
    first.press("Save the settings", introduction="甲\r\n乙")
    warned = second.press("Save the settings", introduction="丙")
    assert "Someone has changed this to “甲 乙”" in warned.text
    assert presentation()[0] == "甲\n乙"
    warned.press("Save the settings")
    assert presentation()[0] == "丙"


def test_a_harvests_settings(both, monkeypatch):
    monkeypatch.setattr("importers.harvest.guard.checked_addresses", lambda *arguments: [])
    schedule = HarvestSchedule.objects.create(
        project=Project.objects.get(), url="http://127.0.0.1/oai", publishes=True, complete=True
    )
    first, second = both(f"{PROJECT}harvests/{schedule.pk}/")
    first.press("Save the settings only", publishes="False", complete="")
    second.press("Save the settings only", frequency="weekly")
    schedule.refresh_from_db()
    assert (schedule.publishes, schedule.complete, schedule.frequency) == (False, False, "weekly")


def test_the_sites_settings(admin):
    first, second = (Screen.at(admin, "/admin/catalog/sitesettings/") for _each in "ab")
    first.press("Save", about="關於")
    second.press("Save", contact="desk@example.org")
    assert SiteSettings.objects.values_list("about", "contact").get() == (
        "關於",
        "desk@example.org",
    )


def test_an_account_that_was_closed_or_demoted_stays_so(admin, librarian):
    url = f"/admin/auth/user/{User.objects.get(username='mei').pk}/change/"
    first, second = Screen.at(admin, url), Screen.at(admin, url)
    first.press("Save", is_active="", memberships__0__role="contributor")
    second.press("Save", email="mei@example.org")
    mei = Membership.objects.get().user
    assert (mei.is_active, mei.email) == (False, "mei@example.org")
    assert Membership.objects.get().role == Role.CONTRIBUTOR


def test_the_live_mapping(archive, both):
    archive.publish([row("A1")])
    first, second = both(f"{PROJECT}mapping/")
    first.press("Next: preview", rule__4__text="文字").press("Publish this batch")
    second.press("Next: preview", rule__5__text="2").press("Publish this batch")
    assert (archive.values("type"), archive.values("format")) == ({"A1": ["文字"]}, {"A1": ["2"]})


def test_the_mapping_of_a_waiting_batch(archive, both):
    first, second = both(f"{PROJECT}mapping/?batch={archive.stage([row('A1')])['batch']}")
    first.press("Next: preview", rule__4__text="文字")
    second.press("Next: preview", rule__5__text="2").press("Publish this batch")
    assert (archive.values("type"), archive.values("format")) == ({"A1": ["文字"]}, {"A1": ["2"]})


def test_a_rule_that_both_edited_in_a_waiting_batch_is_replaced_only_knowingly(archive, both):
    first, second = both(f"{PROJECT}mapping/?batch={archive.stage([row('A1')])['batch']}")
    first.press("Next: preview", rule__4__text="文字")
    warned = second.press("Next: preview", rule__4__text="聲音")
    assert "Someone has changed the mapping" in warned.text
    warned.press("Next: preview").press("Publish this batch")
    assert archive.values("type") == {"A1": ["聲音"]}
