from catalog.models import Record
from tests.archive import outcomes, row, run
from tests.importers.repairs.earlier import as_an_earlier_release_left_it


def test_a_key_that_was_stored_with_an_entity_keeps_its_record(archive):
    archive.publish([row("A&B")])
    Record.objects.update(key="A&amp;B")
    as_an_earlier_release_left_it()
    run("migrate")
    assert outcomes(archive.publish([row("A&amp;B")])) == {"unchanged": 1}
