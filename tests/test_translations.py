import gettext
import shutil
import subprocess
import sys

import polib
import pytest

from tests.needs import ROOT

CATALOGUE = "locale/zh_Hant/LC_MESSAGES/django"


def messages(root):
    return {(each.msgctxt, each.msgid) for each in polib.pofile(root / f"{CATALOGUE}.po")}


def test_every_message_is_translated_and_compiled():
    catalogue = polib.pofile(ROOT / f"{CATALOGUE}.po")
    assert [each.msgid for each in catalogue if not each.translated()] == []
    with (ROOT / f"{CATALOGUE}.mo").open("rb") as file:
        compiled = gettext.GNUTranslations(file)
    for each in catalogue:
        key = f"{each.msgctxt}\x04{each.msgid}" if each.msgctxt else each.msgid
        assert compiled.gettext(key) == (each.msgstr or each.msgstr_plural[0])


@pytest.mark.needs("xgettext")
def test_the_catalogue_has_the_messages_of_the_source(tmp_path):
    for name in (
        "catalog",
        "importers",
        "workbench",
        "unioncat",
        "templates",
        "locale",
        "scripts",
        "static",
    ):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "manage.py", tmp_path)
    command = ["env", "-u", "DJANGO_SETTINGS_MODULE", f"PYTHON={sys.executable}"]
    subprocess.run([*command, tmp_path / "scripts/translate"], check=True, capture_output=True)
    assert messages(tmp_path) == messages(ROOT), "run scripts/translate"
