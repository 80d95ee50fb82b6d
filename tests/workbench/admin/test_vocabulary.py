import pytest
from django.contrib.auth.models import Permission, User

from catalog.models import TermGroup, TermKey
from catalog.search.vocabulary.shipped import term_key
from catalog.search.vocabulary.site import site_entries
from importers.models import Role
from tests.workbench.screens import Screen

GROUPS = "/admin/catalog/termgroup/"


def add(admin, terms):
    return Screen.at(admin, f"{GROUPS}add/").press("Save", terms=terms)


def equivalents(term):
    return [entry.equivalents for entry in site_entries([term_key(term)]).values()]


def test_a_group_is_added_found_edited_and_deleted(admin):
    add(admin, "寺廟\r\n廟宇")
    add(admin, " 腳踏車\r\n\r\n鐵馬\r\n<b>bike</b>")
    assert equivalents("鐵馬") == [("腳踏車", "<b>bike</b>")]
    found = Screen.at(admin, f"{GROUPS}?q=铁马")
    assert found.page.xpath("//td[@class='field-other_terms']/text()") == ["鐵馬、<b>bike</b>"]
    found.follow("腳踏車").press("Save", terms="腳踏車\n單車")
    assert (equivalents("鐵馬"), equivalents("腳踏車")) == ([], [("單車",)])
    asked = Screen.at(admin, f"{GROUPS}?q=單").follow("腳踏車").follow("Delete")
    asked.press("Delete this group")
    assert (equivalents("單車"), TermKey.objects.count()) == ([], 2)


@pytest.mark.parametrize(
    ("terms", "cause"), [("寺廟\n寺廟\n—", "at least two"), ("鏡\n" + "長" * 101, "too long")]
)
def test_a_bad_group_is_refused_with_its_cause(admin, terms, cause):
    assert cause in add(admin, terms).text
    assert not TermGroup.objects.exists()


def test_only_admins_reach_the_terms(archive, log_in):
    librarian = log_in("mei", Role.LIBRARIAN, is_staff=True)
    User.objects.get(username="mei").user_permissions.set(Permission.objects.all())
    assert [librarian.get(GROUPS + page).status_code for page in ("", "add/")] == [403, 403]
