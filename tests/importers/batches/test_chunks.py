"""Batches that span several chunks."""

from importers.batches.staging.key_states import CHUNK
from importers.models import Batch, SourceFile, SourceRow
from tests.archive import MAPPING, outcomes, problem, row, run, run_json

MANY = CHUNK + 30
KEYS = [f"A{n}" for n in range(MANY)]


def test_rows_meet_their_twins_and_absences_across_chunks(archive):
    rows = [row(key, title=key) for key in KEYS]
    first = archive.publish([*rows, row("A0", title="A0"), row("A1", title="另一件")])
    assert outcomes(first) == {"new": MANY - 1, "repeated": 1, "held": 2}
    before = archive.contents()
    emptied = archive.publish(rows[2:3], "--complete")
    assert outcomes(emptied) == {"unchanged": 1, "withdrawn": MANY - 2}
    back = run_json("reinstate", "museum", "A0", *KEYS[3:], "--publish")
    assert (outcomes(back), archive.contents() == before) == ({"new": MANY - 2}, True)
    run("undo_batch", back["batch"])
    assert list(archive.items()) == ["A2"]


def test_a_private_part_leaves_every_kept_row_and_every_held_record(archive):
    fields = "<編號>{0}</編號><題名>{1}</題名><類別>陶</類別><說明>{0}<註>密</註></說明>"
    archive.publish("<藏>" + "".join(f"<品>{fields.format(k, '壺')}</品>" for k in KEYS) + "</藏>")
    Batch.objects.update(privacy_checked=False)
    SourceFile.objects.update(inner_fields=None)
    SourceRow.objects.update(stored_nesting=None)
    hiding = MAPPING + '[[unmapped]]\nfield = "說明/註"\nreason = "internal"\n'
    assert outcomes(archive.map(hiding, "--publish")) == {"changed": MANY}
    assert archive.values("description") == {key: [key] for key in KEYS}

    summary = archive.map(
        hiding.replace('field = "題名"', 'field = "庫房號"').replace('"庫房"', '"題名"'),
        "--publish",
    )
    assert (problem(summary, "still-public")["count"], archive.items()) == (MANY, {})
