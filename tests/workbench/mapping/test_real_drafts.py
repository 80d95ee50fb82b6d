"""The drafts of real catalogues, whose rules use all that a mapping can say."""

import pytest

from catalog.models import Project
from importers.drafting.draft import draft_mapping
from importers.mapping import parse_mapping
from importers.mapping.editing import as_toml
from importers.models import ProjectState, Upload
from importers.projects.bundled import bundled_mappings
from importers.projects.profiles import profile_of_upload
from importers.projects.state import live_mappings
from tests.workbench.screens import file_of, upload

pytestmark = pytest.mark.slow

DETAILS = {"slug": "new", "name": "新計畫", "institution": "示範博物館"}


def editor_of(client, folder):
    ProjectState.objects.create(project=Project.objects.create(**DETAILS))
    path = min(each for each in folder.iterdir() if each.is_file())
    file = file_of(path.read_bytes(), path.name)
    return upload(client, file, project="/staff/projects/new/").follow("Map the fields yourself")


@pytest.mark.parametrize("folder", ["monuments", "marc", "ead"])
def test_a_draft_comes_through_the_form_unchanged(admin, shared, folder):
    editor = editor_of(admin, shared / "data" / folder)
    profile = profile_of_upload(Upload.objects.get(), None)
    precedents = bundled_mappings() + live_mappings(Project.objects.all())
    draft = as_toml(draft_mapping(profile, DETAILS, {}, precedents).document)
    assert parse_mapping(editor.send("Download this mapping").text) == parse_mapping(draft)


@pytest.mark.parametrize(
    ("folder", "field", "said"),
    [("marc", "650$a", "Only in: Subject"), ("mods", "titleInfo/title", "Only in: Title")],
)
def test_a_field_that_a_dialect_gathers_is_not_called_private(admin, shared, folder, field, said):
    page = editor_of(admin, shared / "data" / folder).page
    (chosen, *_others) = page.xpath("//*[@aria-label=$field]//option[@selected]", field=field)
    assert chosen.text.startswith(said)
