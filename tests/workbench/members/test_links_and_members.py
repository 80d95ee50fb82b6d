import re
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.contrib.auth.models import Group, Permission, User
from django.db import connection
from django.test import Client
from django.utils import timezone

from importers.models import Invitation, Membership, Role
from tests.archive import MAPPING
from tests.workbench.screens import PROJECT, Screen

PEOPLE = f"{PROJECT}people/"
PASSWORD = "tea in the hills"


def visitor():
    client = Client()
    client.cookies["django_language"] = "en"
    return client


def link_on(screen):
    return screen.page.get_element_by_id("link").text.removeprefix("http://testserver")


def invite(client, role="contributor"):
    return link_on(Screen.at(client, PEOPLE).press("invite", role=role))


def sign_up(form, name="chen", password=PASSWORD):
    return form.send("Make my account", username=name, password1=password, password2=password)


def is_dead(link):
    return visitor().get(link, follow=True).status_code == 410


def roles():
    return dict(Membership.objects.values_list("user__username", "role"))


def change(client, name, action):
    number = Membership.objects.get(user__username=name).pk
    return client.post(PEOPLE, {"action": action, "number": number}, follow=True)


def test_a_link_makes_one_account_and_its_token_is_kept_nowhere(librarian):
    link = invite(librarian, "librarian")
    token = link.partition("=")[2]
    assert token not in repr(list(Invitation.objects.values())) + librarian.get(PEOPLE).text
    form, late = Screen.at(visitor(), link), Screen.at(visitor(), f"{link}。")
    assert token not in form.url + form.client.get(form.url).text
    assert "too common" in sign_up(form, password="password").text
    assert "already exists" in sign_up(form, "MEI").text
    assert sign_up(form).wsgi_request.path == PROJECT
    assert sign_up(late, "lin").status_code == 410
    assert roles() == {"mei": "librarian", "chen": "librarian"}
    assert not User.objects.get(username="chen").is_staff
    assert not User.objects.filter(username="lin").exists()


@pytest.mark.django_db(transaction=True)
def test_of_two_who_race_one_gets_in(librarian):
    link, start = invite(librarian), Barrier(2)
    forms = {name: Screen.at(visitor(), link) for name in ("chen", "lin")}

    def race(name):
        start.wait()
        try:
            return sign_up(forms[name], name).status_code
        finally:
            connection.close()

    with ThreadPoolExecutor() as pool:
        # On a busy machine the loser may be asked to try again.
        assert sorted(pool.map(race, forms)) in ([200, 410], [200, 503])
    assert User.objects.count() == Membership.objects.count() == 2


def test_someone_with_an_account_logs_in_and_joins(librarian, log_in):
    log_in("chen")
    login = Screen.at(visitor(), link := invite(librarian)).follow("I have an account")
    login.press("Log in", username="chen", password="a long walk").press("Join as chen")
    assert roles()["chen"] == "contributor"
    assert is_dead(link)


def test_a_member_neither_loses_her_role_nor_uses_the_link_up(librarian):
    assert "not used up" in Screen.at(librarian, link := invite(librarian)).text
    librarian.post("/staff/join/", {"invitation": Invitation.objects.get().pk})
    assert roles() == {"mei": "librarian"}
    assert not is_dead(link)


def test_a_form_does_not_accept_an_invitation_opened_in_another_tab(librarian):
    form = Screen.at(visitor(), invite(librarian))
    Screen.at(form.client, invite(librarian, "librarian"))
    sign_up(form)
    assert roles() == {"mei": "librarian"}


@pytest.mark.parametrize(
    "end",
    [
        lambda client: Screen.at(client, PEOPLE).press("revoke"),
        lambda client: Invitation.objects.update(expires=timezone.now()),
        lambda client: Membership.objects.update(role=Role.CONTRIBUTOR),
        lambda client: User.objects.update(is_active=False),
    ],
    ids=["revoked", "expired", "demoted", "disabled"],
)
def test_a_link_dies(librarian, end):
    form = Screen.at(visitor(), invite(librarian))
    end(librarian)
    reply = sign_up(form)
    assert (reply.status_code, "館藏計畫" in reply.text, len(roles())) == (410, False, 1)


@pytest.mark.parametrize("token", ["", "玉\0", "x" * 500, "9" * 30 + "-a-b", "1-"])
def test_a_mangled_link_says_so(db, token):
    for page in ("join", "new-password"):
        assert visitor().get(f"/staff/{page}/", {"token": token}, follow=True).status_code == 410


def test_roles_change_at_once_and_a_librarian_remains(librarian, log_in):
    chen = log_in("chen", Role.CONTRIBUTOR)
    log_in("gone", Role.LIBRARIAN, is_active=False)
    for action in ("remove", "contributor"):
        assert "only librarian" in change(librarian, "mei", action).text
    change(librarian, "chen", "librarian")
    link = invite(chen)
    change(librarian, "chen", "contributor")
    change(librarian, "chen", "librarian")
    assert is_dead(link)
    assert change(librarian, "mei", "remove").wsgi_request.path == "/staff/"
    assert librarian.get(PROJECT).status_code == 404
    assert roles() == {"chen": "librarian", "gone": "librarian"}


def test_another_projects_people_are_out_of_reach(archive, librarian, log_in):
    archive.map(MAPPING.replace('"museum"', '"other"'))
    stranger, link = log_in("lin", Role.LIBRARIAN, "other"), invite(librarian)
    log_in("chen", Role.CONTRIBUTOR)
    numbers = {"revoke": Invitation.objects.get(), "remove": Membership.objects.latest("id")}
    for action, each in numbers.items():
        stranger.post("/staff/projects/other/people/", {"action": action, "number": each.pk})
    assert "chen" in roles()
    assert not is_dead(link)


def user_page(admin, name):
    return Screen.at(admin, f"/admin/auth/user/{User.objects.get(username=name).pk}/change/")


def reset_link(admin, name):
    return link_on(user_page(admin, name).follow("Reset by a link").press("Make the link"))


def test_a_password_link_works_once_and_clears_a_lock_out(admin, librarian):
    link, mei = reset_link(admin, "mei"), visitor()
    wrong = [mei.post("/staff/login/", {"username": "mei", "password": "x"}) for _ in range(5)]
    assert wrong[-1].status_code == 429
    form = Screen.at(mei, link)
    assert "too short" in form.press("Set the", new_password1="a", new_password2="a").text
    login = form.press("Set the", new_password1=PASSWORD, new_password2=PASSWORD)
    assert is_dead(link)
    assert librarian.get(PROJECT).status_code == 302
    assert "館藏計畫" in login.press("Log in", username="mei", password=PASSWORD).text


def test_a_password_link_expires_and_needs_an_admin(admin, log_in, settings):
    clerk = log_in("clerk", Role.LIBRARIAN, is_staff=True)
    url = user_page(admin, "boss").follow("Reset by a link").url
    assert clerk.post(url).status_code == 403
    assert not is_dead(link := reset_link(admin, "clerk"))
    settings.PASSWORD_RESET_TIMEOUT = -1
    assert is_dead(link)


def test_the_user_page_hides_hashes_and_permissions_that_are_not_in_use(admin):
    added = Screen.at(admin, "/admin/auth/user/add/")
    added.press("Save", username="chen", password1=PASSWORD, password2=PASSWORD)
    page = user_page(admin, "chen")
    assert not re.search("algorithm|salt|Groups|permissions", page.text)
    page.press("Save", is_staff="on")
    chen = User.objects.get(username="chen", is_staff=True)
    assert chen.check_password(PASSWORD)
    by_hand = page.follow("Set it yourself")
    by_hand.press("Change password", password1="oolong 42", password2="oolong 42")
    assert User.objects.get(username="chen").check_password("oolong 42")

    chen.user_permissions.add(Permission.objects.get(codename="add_project"))
    chen.groups.add(Group.objects.create(name="編目組"))
    user_page(admin, "chen").press("Save")
    assert (chen.user_permissions.count(), chen.groups.count()) == (1, 1)
    assert "編目組" in Screen.at(admin, "/admin/").follow("Groups").text


def test_the_only_admin_cannot_give_up_the_admin(admin):
    boss = User.objects.get(is_superuser=True)
    rows = {"memberships-TOTAL_FORMS": 0, "memberships-INITIAL_FORMS": 0}
    fields = {"username": boss.username, "is_active": "on", "is_superuser": "on", **rows}
    assert "only admin" in admin.post(f"/admin/auth/user/{boss.pk}/change/", fields).text
    assert User.objects.get(pk=boss.pk).is_staff
