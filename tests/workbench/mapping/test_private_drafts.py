"""What the mapping editor does with a draft's unknown fields and conditions."""

import tomllib

import pytest

from catalog.models import Project
from importers.models import ProjectState
from tests.workbench.screens import file_of, upload

SPECIES = "館號,學名,糾紛,是否敏感,緯度,經度\nH1,Ficus demo,有,是,24.1234,121.2345\n"


@pytest.fixture
def editor(admin):
    project = Project.objects.create(slug="new", name="標本", institution="示範博物館")
    ProjectState.objects.create(project=project)
    file = file_of(SPECIES.encode(), "a.csv")
    return upload(admin, file, project="/staff/projects/new/").follow("Map the fields yourself")


def point_of(response):
    return tomllib.loads(response.text)["record"]["point"]


def test_it_names_the_unrecognised_fields(editor):
    assert "their names were not recognised: 糾紛" in " ".join(editor.page.text_content().split())


def test_a_point_keeps_its_condition(editor):
    point = point_of(editor.send("Download this mapping"))
    assert point["only_if"]["field"] == "是否敏感"
