"""Backups that the two earlier releases made of small projects, most under unedited drafts.

Whatever must not be public has 祕 in it, but for the donors and the sensitive places.
"""

import json
from pathlib import Path

import pytest

from tests.installation import Installation

pytestmark = pytest.mark.slow

# Repairs every project in one process, and prints what was public before and after.
REPAIR_ALL = """
import io, json
from django.core.management import call_command
from catalog.records.items import stream_items

def public():
    items = stream_items(Record.objects.public())
    return {f"{each.project.slug} {each.key}": repr(each.content) for each in items}

before = public()
for project in Project.objects.all():
    call_command("repair_records", project.slug, "--publish", stdout=io.StringIO())
print(json.dumps([before, public()]))
"""
# The projects whose first screens have a notice.
NOTICED = """
from django.test import Client
client = Client(SERVER_NAME="localhost")
client.force_login(User.objects.create_superuser("boss"))
for slug in Project.objects.values_list("slug", flat=True):
    if f"/{slug}/repair" in client.get(f"/staff/projects/{slug}/").text:
        print(slug)
"""


class Upgraded:
    def __init__(self, folder, release):
        self.site = Installation(folder)
        self.site.run("restore", Path(__file__).with_name(f"earlier-drafts-{release}.zip"))
        self.noticed = self.site.run("shell", "-v", 0, "-c", NOTICED).split()
        self.verified = self.site.attempt("verify")
        assert self.verified.returncode == 1
        self.before, self.after = json.loads(self.site.run("shell", "-v", 0, "-c", REPAIR_ALL))

    def names(self, record):
        slug, key = record.split()
        return f"{slug}: the record “{key}”" in self.verified.stderr


@pytest.fixture(scope="module")
def second(tmp_path_factory):
    return Upgraded(tmp_path_factory.mktemp("second") / "site", 2)


@pytest.mark.parametrize(
    ("record", "wrong"),
    [
        ("unknown A1", "祕"),
        ("donor 1", "某甲"),
        ("species H1", "林道"),
        ("species H1", "24.123"),
        ("dwc H1", "cliff"),
        ("archive 123/1", ".jpg"),
        ("marc s3", "value='CC0 1.0'"),
        ("marc ctr", "HIDDEN"),
        ("spans d", "(1898, 1898)"),
        ("ead T1/a", "2019"),
        ("dspace a1", "::"),
    ],
)
def test_verify_names_a_wrong_record_and_the_repair_mends_it(second, record, wrong):
    assert second.names(record)
    assert wrong in second.before[record]
    assert wrong not in second.after[record]


def test_years_that_were_misread_are_right_without_a_repair(second):
    assert not second.names("mods edtf")
    assert "years=(1895, 1945)" in second.before["mods edtf"]


@pytest.mark.parametrize("record", ["marc slide", "dspace a2", "hidden A3", "quote A1"])
def test_what_should_never_have_been_public_is_withdrawn(second, record):
    assert second.names(record)
    assert record in second.before.keys() - second.after.keys()


def test_the_first_screens_know_as_soon_as_the_site_is_upgraded(second):
    assert {"unknown", "species", "marc", "quote", "hidden"} <= set(second.noticed)
    assert not {"chosen", "handmade"} & set(second.noticed)


def test_swallowed_rows_come_back_and_a_true_cell_of_two_lines_stays(second):
    assert "白瓷" in second.after["quote A2"]
    assert "高 12" in second.after["quote A3"]
    assert second.after["quote A4"] == second.before["quote A4"]


def test_a_corrected_row_is_read_again_under_its_correction(second):
    assert all(text in second.after["marc s3"] for text in ("某家族契書", "Metadata"))


@pytest.mark.parametrize("record", ["chosen A1", "handmade A1", "dwc H2", "unknown A2"])
def test_what_a_person_chose_or_was_right_is_left_alone(second, record):
    assert not second.names(record)
    assert second.after[record] == second.before[record]


def test_the_repair_leaves_nothing_private_and_nothing_to_verify(second):
    assert "repair_records unknown" in second.verified.stderr
    assert "祕" not in str(second.after)
    assert "agree" in second.site.run("verify")


def test_a_site_of_the_first_release_is_mended_too(tmp_path):
    first = Upgraded(tmp_path / "site", 1)
    assert all(map(first.names, ("species H1", "hidden A3", "quote A1")))
    assert not any(text in str(first.after) for text in ("祕", "林道", "某甲"))
    assert "路旁" in first.after["species H2"]
    assert "agree" in first.site.run("verify")
