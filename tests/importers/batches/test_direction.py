"""`[project] direction`, from the mapping to the page and the manifest."""

from tests.archive import MAPPING, csv_text, row, run
from tests.importers.batches.test_served_files import photograph

PICTURED = MAPPING.replace("[record]", '[record]\nimage = "{編號}.jpg"')


def test_it_changes_with_publish_and_undo_and_changes_no_record(archive, client):
    archive.map(PICTURED)
    archive.file("A1.jpg", photograph("JPEG"))
    archive.publish(csv_text([row("A1")]))
    path = archive.items()["A1"].path

    def shown():
        manifest = client.get(f"{path}manifest.json").json()
        return manifest.get("viewingDirection"), "right-to-left" in client.get(path).text

    change = archive.map(PICTURED.replace("[project]", '[project]\ndirection = "rtl"'))
    assert (change["changed"], shown()) == (0, (None, False))
    run("publish_batch", change["batch"])
    assert shown() == ("right-to-left", True)
    run("undo_batch", change["batch"])
    assert shown() == (None, False)
