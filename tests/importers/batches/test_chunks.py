"""Batches that span several chunks."""

from concurrent.futures import ProcessPoolExecutor

import pytest
from PIL import Image

from catalog.models import Version
from catalog.support import workers
from importers.batches.staging.key_states import CHUNK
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


@pytest.mark.slow
def test_a_private_part_leaves_every_kept_row_and_every_held_record(archive):
    fields = "<編號>{0}</編號><題名>{1}</題名><類別>陶</類別><說明>{0}<註>密</註></說明>"
    archive.publish("<藏>" + "".join(f"<品>{fields.format(k, '壺')}</品>" for k in KEYS) + "</藏>")
    hiding = MAPPING + '[[unmapped]]\nfield = "說明/註"\nreason = "internal"\n'
    assert outcomes(archive.map(hiding, "--publish")) == {"changed": MANY}
    assert archive.values("description") == {key: [key] for key in KEYS}

    summary = archive.map(
        hiding.replace('field = "題名"', 'field = "庫房號"').replace('"庫房"', '"題名"'),
        "--publish",
    )
    assert (problem(summary, "still-public")["count"], archive.items()) == (MANY, {})


@pytest.mark.slow
def test_a_worker_stages_and_indexes_what_this_process_would(archive, monkeypatch):
    fields = "<編號>A{0}</編號><題名>壺{1}</題名><類別>陶</類別>"
    fields += "<說明>電話 0912345678<註>密{0}</註></說明>"
    rows = [f"<品>{fields.format(n, n % 9)}<圖>{'a.png' * (n == 5)}</圖></品>" for n in range(40)]
    box = archive.file("box/a.xml", f"<藏>{''.join(rows)}<品><題名>無號</題名></品></藏>").parent
    Image.new("RGB", (90, 60)).save(box / "a.png")
    mapping = MAPPING.replace("theme =", 'image = "{圖}"\ntheme =')
    archive.map(mapping + '[[unmapped]]\nfield = "說明/註"\nreason = "internal"\n')
    alone = run_json("import_records", "museum", box)

    errors = []

    class Prompt(ProcessPoolExecutor):
        """Always ready for the next job, so that the parent does none itself."""

        def submit(self, function, *arguments):
            future = super().submit(function, *arguments)
            error = future.exception()
            if arguments:
                errors.append(error)
            return future

    monkeypatch.setattr(workers, "ProcessPoolExecutor", Prompt)
    monkeypatch.setattr(workers, "JOBS_BEFORE_WORKERS", 0)
    monkeypatch.setattr(workers, "spare_cores", lambda: 1)
    shared = run_json("publish_batch", run_json("import_records", "museum", box)["batch"])
    assert set(errors) == {None}
    assert (outcomes(shared), shared["problems"]) == ({"new": 40, "held": 1}, alone["problems"])
    digests = list(Version.objects.order_by("id").values_list("digest", flat=True))
    assert digests[:40] == digests[40:]
    assert [key for key, each in archive.items().items() if each.content.images] == ["A5"]
    run("verify")
