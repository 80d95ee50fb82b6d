"""Nothing public comes from a field that the live mapping keeps private."""

import pytest
from django.core.management import CommandError

from importers import batches
from importers.models import Batch, MappingRevision, ProjectState
from tests.archive import HEADER, MAPPING, PASSTHROUGH, outcomes, problem, row, run, run_json
from tests.importers.repairs.earlier import as_an_earlier_release_left_it

PHONE, PRICE = "0912-345-678", "購價八萬"
COLUMNS = (*HEADER, "電話")
SHOWING_PHONE = MAPPING + '[[rule]]\nelement = "relation"\nfield = "電話"\n'
POT = f"小壺。<內部註>{PRICE}</內部註>"


def hiding(field, mapping=MAPPING):
    return f'{mapping}[[unmapped]]\nfield = "{field}"\nreason = "internal"\n'


def xml(description, key="A1"):
    fields = f"<編號>{key}</編號><題名>壺</題名><類別>陶器</類別><說明>{description}</說明>"
    return f"<藏品><品>{fields}</品></藏品>"


def stage_with_mapping(archive, rows, mapping):
    """As the workbench's mapping form does."""
    batch = Batch.objects.get(pk=archive.stage(rows, header=COLUMNS)["batch"])
    return batches.restage(batch, mapping_text=mapping).pk


def all_that_is_public(archive, client):
    pages = ["/", "/search", "/api/records", "/oai?verb=ListRecords&metadataPrefix=oai_dc"]
    pages += [item.path for item in archive.items().values()]
    export = archive.folder / "export.jsonl"
    run("export_records", "museum", "--format", "jsonl", "--output", export)
    return "".join(client.get(page).text for page in pages) + export.read_text()


def make_live_without_a_batch(mapping):
    """The earlier release gave the same records under both mappings."""
    MappingRevision.objects.update(text=mapping)


@pytest.mark.parametrize(
    "rows",
    [
        [(*row("A1", title=""), PHONE)],
        [(*row("A1", title="甲"), PHONE), (*row("A1", title="乙"), PHONE)],
        [(*row("A1"), PHONE, "one cell too many")],
    ],
    ids=["no title", "duplicate key", "malformed"],
)
@pytest.mark.parametrize("mapping", [hiding("電話"), MAPPING], ids=["listed", "unlisted"])
def test_a_held_back_row_does_not_keep_a_private_field_public(archive, client, rows, mapping):
    archive.map(SHOWING_PHONE)
    archive.publish_as_seen([(*row("A1"), PHONE)], header=COLUMNS)
    assert PHONE in all_that_is_public(archive, client)
    summary = run_json("publish_batch", stage_with_mapping(archive, rows, mapping))
    assert outcomes(summary) == {"changed": 1, "held": len(rows)}
    assert PHONE not in all_that_is_public(archive, client)
    assert client.get("/api/records", {"q": PHONE}).json()["count"] == 0
    assert archive.titles() == {"A1": "玉璧"}


def test_the_held_back_row_is_still_the_latest(archive):
    archive.map(SHOWING_PHONE)
    archive.publish_as_seen([(*row("A1"), PHONE)], header=COLUMNS)
    rows = [(*row("A1", title="", note="新"), PHONE)]
    run("publish_batch", stage_with_mapping(archive, rows, MAPPING))
    archive.map(f'{MAPPING}[[rule]]\nelement = "title"\ndefault = "無題"\n', "--publish")
    assert archive.values("description") == {"A1": ["新"]}


@pytest.fixture
def titled_by_donor(archive):
    archive.map(f'{MAPPING}[[rule]]\nelement = "title"\nfield = "捐贈者"\n')
    archive.publish([(*row("A1", title=""), "王甲"), (*row("A2"), "")], header=(*HEADER, "捐贈者"))
    return archive


@pytest.mark.parametrize("mapping", [hiding("捐贈者"), MAPPING], ids=["listed", "unlisted"])
def test_a_record_that_cannot_do_without_the_field_is_withdrawn(titled_by_donor, client, mapping):
    archive = titled_by_donor
    path = archive.items()["A1"].path
    summary = archive.map(mapping, "--publish")
    warning = problem(summary, "still-public")
    assert (warning["key"], warning["field"], warning["severity"]) == ("A1", "捐贈者", "warning")
    assert outcomes(summary) == {"unchanged": 1, "held": 1, "withdrawn": 1}
    assert client.get(path).status_code == 410
    assert "王甲" not in all_that_is_public(archive, client)
    assert "withdraws the record" in run("show_batch", summary["batch"], "--key", "A1")
    run("undo_batch", summary["batch"], "--show-private")
    assert archive.titles()["A1"] == "王甲"


def test_it_returns_with_its_number_once_it_has_a_title(titled_by_donor):
    archive = titled_by_donor
    number = archive.items()["A1"].number
    archive.map(hiding("捐贈者"), "--publish")
    archive.publish([row("A1", title="玉環")])
    assert (archive.items()["A1"].number, archive.titles()["A1"]) == (number, "玉環")


def test_a_version_that_outlived_one_mapping_is_judged_by_the_next(archive):
    no_rights = SHOWING_PHONE.replace('element = "rights"', 'element = "source"')
    archive.map(SHOWING_PHONE)
    archive.publish_as_seen([(*row("A1"), PHONE)], header=COLUMNS)
    assert outcomes(archive.map(no_rights, "--publish")) == {"held": 1}
    archive.map(no_rights.replace('field = "電話"', 'field = "說明"'), "--publish")
    assert not archive.items()


@pytest.mark.parametrize("key", ["link", "image", "when"])
def test_a_link_an_image_or_a_year_counts_as_showing_its_field(archive, key):
    plain = MAPPING.replace('link = "https://example.org/{編號}"\n', "")
    template = "{電話}" if key == "when" else "https://example.org/{電話}"
    archive.map(plain.replace("[record]", f'[record]\n{key} = "{template}"'))
    archive.publish([(*row("A1"), "1935")], header=COLUMNS)
    summary = archive.map(plain.replace('element = "rights"', 'element = "source"'), "--publish")
    assert (problem(summary, "still-public")["field"], archive.items()) == ("電話", {})


def test_an_internal_field_that_the_record_table_reads_is_pointed_out(archive):
    archive.map(MAPPING.replace("器物:{類別}", "器物:{庫房}"))
    warning = problem(archive.stage([row("A1")]), "internal-field")
    assert (warning["field"], "[record] theme" in warning["message"]) == ("庫房", True)


@pytest.mark.parametrize(
    ("description", "listed", "shown"),
    [
        (POT, "說明/內部註", ["小壺。"]),
        (f"小壺<內部註>{PRICE}<人名>王甲</人名></內部註>一件", "說明/內部註", ["小壺一件"]),
        (f"小壺<段>一件<內部註>{PRICE}</內部註></段>", "說明/段/內部註", ["小壺一件"]),
        (f"{PRICE}字樣<內部註>{PRICE}</內部註>", "說明 / 內部註", [f"{PRICE}字樣"]),
        (f"無<內部註>{PRICE}</內部註>", "說明/內部註", []),
        ("上<br/>下<內部註>密</內部註>", "說明/內部註", ["上\n下"]),
    ],
)
def test_a_listed_child_is_cut_from_running_text(archive, description, listed, shown):
    archive.map(hiding(listed))
    archive.publish(xml(description))
    assert archive.values("description") == {"A1": shown}


def test_a_child_is_cut_from_the_records_own_text(archive):
    archive.map(hiding("庫房", MAPPING.replace('field = "說明"', 'field = "品"')))
    archive.publish(xml("").replace("<說明>", "小壺<庫房>九號</庫房><說明>"))
    assert archive.values("description") == {"A1": ["A1壺陶器小壺"]}


def dacatalog(description):
    lines = "".join(f"<{name}>甲</{name}>" for name in ("Title", "Identifier", "Subject"))
    lines += "".join(f"<{name}>乙</{name}>" for name in ("Publisher", "Format", "Rights"))
    return (
        "<DACatalog><AdminDesc><DigiArchiveID>A1</DigiArchiveID></AdminDesc><MetaDesc>"
        f'{lines}<Description field="說明">{description}</Description></MetaDesc></DACatalog>'
    )


@pytest.mark.parametrize("is_upgraded", [False, True])
@pytest.mark.parametrize(
    ("mapping", "text", "inner"),
    [
        (MAPPING, xml(POT), "說明/內部註"),
        (PASSTHROUGH, dacatalog(POT), "Description-說明/內部註"),
    ],
    ids=["xml", "dacatalog"],
)
def test_it_is_cut_from_rows_that_are_already_kept(archive, mapping, text, inner, is_upgraded):
    archive.map(mapping)
    assert "so it is public" in problem(archive.publish(text), "unlisted-field")["message"]
    if is_upgraded:
        as_an_earlier_release_left_it()
        run("migrate")
    hidden = archive.map(hiding(inner, mapping), "--publish")
    assert archive.values("description") == {"A1": ["小壺。"]}
    run("undo_batch", hidden["batch"], "--show-private")
    assert archive.values("description") == {"A1": [f"小壺。{PRICE}"]}


def test_an_unlisted_child_stays_in_the_text_and_is_said_to_be_public(archive):
    summary = archive.publish(xml("由<人名>王甲</人名>捐贈"))
    assert archive.values("description") == {"A1": ["由王甲捐贈"]}
    for each in (summary, archive.map(MAPPING)):
        message = problem(each, "unlisted-field")["message"]
        assert "“說明/人名” is part of the text of “說明”, so it is public" in message


def test_the_child_of_a_private_field_is_said_to_be_private(archive):
    archive.map(MAPPING.replace('field = "說明"', 'field = "類別"') + "\n")
    problems = archive.publish(xml(POT))["problems"]
    messages = [each["message"] for each in problems if each["code"] == "unlisted-field"]
    assert [each.endswith("It stays private.") for each in messages] == [True, True]


def test_a_draft_keeps_a_name_in_running_text_and_hides_a_note(archive):
    path = archive.file("a.xml", xml(f"由<角色甲>王甲</角色甲>捐贈<內部註>{PRICE}</內部註>"))
    archive.map(run("suggest_mapping", path, "--slug", "museum", "--institution", "館"))
    run("import_records", "museum", path, "--publish")
    assert archive.values("description")["A1"][0] == "由王甲捐贈"


@pytest.fixture(params=["running text", "held back", "duplicate key"])
def leaking(archive, request):
    """A site that an earlier release left showing the price, against its live mapping."""
    if request.param == "running text":
        archive.publish(xml(POT))
        archive.publish(xml("", key="A2"))
        make_live_without_a_batch(hiding("說明/內部註"))
    else:
        archive.map(SHOWING_PHONE)
        archive.publish([(*row("A1"), PRICE)], header=COLUMNS)
        twins = [(*row("A1", title=title), "") for title in "甲乙"]
        rows = twins if request.param == "duplicate key" else [(*row("A1", title=""), "")]
        held = archive.publish(rows, header=COLUMNS)["batch"]
        project = ProjectState.objects.get().project
        revision = MappingRevision.objects.create(project=project, text=hiding("電話"))
        Batch.objects.filter(pk=held).update(revision=revision)
        ProjectState.objects.update(revision=revision)
        archive.publish([row("A2")])
    return archive


def test_migrate_takes_down_what_an_earlier_release_left(leaking, client):
    assert PRICE in all_that_is_public(leaking, client)
    as_an_earlier_release_left_it()
    with pytest.raises(CommandError, match="Run the migrate command"):
        run("verify")
    assert "was taken out of the record “A1”" in run("migrate")
    assert list(leaking.items()) == ["A1", "A2"]
    assert PRICE not in all_that_is_public(leaking, client)
    assert client.get("/api/records", {"q": PRICE}).json()["count"] == 0
    run("verify")
    assert "A1" not in run("migrate")


def test_migrate_withdraws_a_record_that_a_misspelt_mapping_left_showing_its_old_title(archive):
    archive.publish([row("A1"), row("A2")])
    number = archive.items()["A1"].number
    held = archive.map(MAPPING.replace('element = "rights"', 'element = "source"'), "--publish")
    revision = MappingRevision.objects.filter(pk=Batch.objects.get(pk=held["batch"]).revision_id)
    revision.update(text=MAPPING.replace('field = "題名"', 'field = "提名"'))
    as_an_earlier_release_left_it()
    assert "“A1” cannot be made without the private field “題名”" in run("migrate")
    assert not archive.items()
    archive.map(MAPPING, "--publish")
    assert archive.items()["A1"].number == number


def test_undo_does_not_bring_it_back(leaking, client):
    later = leaking.map(run("dump_mapping", "museum"), "--publish")
    as_an_earlier_release_left_it()
    run("migrate")
    run("undo_batch", later["batch"])
    assert (len(leaking.items()), PRICE in all_that_is_public(leaking, client)) == (2, False)
    for batch in Batch.objects.filter(state="published").order_by("-id"):
        run("undo_batch", batch.pk, "--show-private")
        run("verify")
    assert not leaking.items()


def test_a_batch_that_an_earlier_release_staged_is_published_without_its_private_part(archive):
    batch = archive.stage(xml(POT))["batch"]
    make_live_without_a_batch(hiding("說明/內部註"))
    as_an_earlier_release_left_it()
    run("migrate")
    run("publish_batch", batch)
    assert archive.values("description") == {"A1": ["小壺。"]}


def test_listing_a_child_of_the_key_leaves_the_record_its_number(archive):
    text = xml("", key="A1<註>舊</註>")
    archive.publish(text)
    assert problem(archive.map(hiding("編號/註"), "--publish"), "internal-field")["count"] == 1
    assert outcomes(archive.publish(text)) == {"unchanged": 1}
    assert archive.values("identifier") == {"A1舊": ["A1"]}


def test_a_rule_for_a_field_that_no_file_has_yet_is_no_misspelling(archive):
    optional = f'{MAPPING}[[rule]]\nelement = "title"\nfield = "別名"\n'
    archive.map(f'{optional}[[rule]]\nelement = "title"\nfield = "電話"\n')
    archive.publish_as_seen([(*row("A1", title=""), PHONE)], header=COLUMNS)
    archive.map(optional, "--publish")
    assert not archive.items()


POINTED = MAPPING.replace("[record]", '[record]\npoint = { field = "座標" }')
GUARDED = POINTED.replace('"座標" }', '"座標", only_if = { field = "敏感", filled = false } }')
WITH_POINT = (*HEADER, "座標", "敏感")


def test_a_held_back_record_does_not_keep_a_point_that_a_new_condition_hides(archive):
    archive.map(POINTED)
    archive.publish([(*row("A1"), "24.1,121.2", "是")], header=WITH_POINT)
    summary = archive.map(GUARDED.replace('element = "rights"', 'element = "source"'), "--publish")
    assert (problem(summary, "still-public")["field"], archive.items()) == ("座標", {})


def test_a_row_that_is_marked_as_sensitive_counts_even_while_it_is_held_back(archive):
    archive.map(GUARDED)
    archive.publish([(*row(key), "24.1,121.2", "") for key in ("A1", "A2")], header=WITH_POINT)
    rows = [(*row(key, title=""), "24.1,121.2", mark) for key, mark in (("A1", "是"), ("A2", ""))]
    assert problem(archive.publish(rows, header=WITH_POINT), "still-public")["key"] == "A1"
    archive.map(GUARDED, "--publish")
    assert list(archive.items()) == ["A2"]
