"""Staff correct fields that lie within a list, a link or a gathered field, and large records."""

import pytest
from django.core.management import CommandError

from importers.models import Batch, Role
from tests.archive import HEADER, MAPPING, codes, row, run
from tests.workbench.editing.test_editing import SAVE, form_of, inputs, save, values
from tests.workbench.screens import PROJECT, Screen

ADDRESSES = (
    "[{'no': 1, 'city': '嘉義市', 'road': '北榮街54號', 'owner': '王'}, "
    "{'no': 2, 'city': '嘉義市', 'owner': None}]"
)
BY_PARTS = MAPPING.replace('field = "說明"', 'template = "{說明/city}{說明/road}"')


@pytest.fixture
def monuments(archive):
    archive.map(BY_PARTS)
    archive.publish([row("A1", note=ADDRESSES), row("A2")])
    return archive


def addresses(archive, key="A1"):
    return archive.values("description")[key]


def type_in(form, field, at, text):
    return form.press(SAVE, **{inputs(form, field)[at].name: text})


def test_inner_fields_have_boxes_of_their_own(monuments, librarian):
    form = form_of(librarian)
    assert "{'no'" not in form.text + "".join(form.page.xpath("//input/@value"))
    assert values(form, "說明/road") == ["北榮街54號", ""]
    assert form.page.xpath("//details//label[@id]/text()") == ["說明/no", "說明/owner", "庫房"]
    typed = 'O\'Neil "路" }]\\'
    saved = type_in(form, "說明/road", 0, typed)
    assert addresses(monuments) == [f"嘉義市{typed}"]
    assert (values(saved, "說明/owner"), values(saved, "說明/no")) == (["王", ""], ["1", "2"])
    assert saved.text.count("The file says") == 1
    assert "說明/road 北榮街54號 → O'Neil" in saved.text
    saved.press("Take the file's value")
    assert Batch.objects.latest("id").entries.get().row.tree.cells[3] == ("說明", ADDRESSES)


def test_a_missing_field_and_another_item_can_be_given(monuments, librarian):
    form = type_in(form_of(librarian), "說明/road", 1, "中山路")
    form = save(form, "Add a value to “說明/city”")
    form = save(form, "Add a value to “說明/road”", **{"說明/city": "臺南市"})
    save(form, **{"說明/road": "民族路"})
    right = ["嘉義市北榮街54號", "嘉義市中山路", "臺南市民族路"]
    assert addresses(monuments) == right
    summary = monuments.publish([row("A1", note=ADDRESSES.replace("王", "李"))])
    assert (addresses(monuments), "correction-conflict" in codes(summary)) == (right, False)


def test_a_blank_cell_has_the_boxes_that_the_mapping_reads(monuments, librarian):
    form = form_of(librarian, "A2")
    assert "說明" not in form.page.xpath("//label/text()")
    save(form, **{"說明/city": "臺南市", "說明/road": "民族路"})
    assert addresses(monuments, "A2") == ["臺南市民族路"]
    assert "correction-conflict" in codes(monuments.publish([row("A2", note=ADDRESSES)]))


def test_two_people_edit_different_fields_of_one_cell(monuments, librarian, log_in):
    form = form_of(librarian)
    type_in(form_of(log_in("lin", Role.LIBRARIAN)), "說明/city", 0, "嘉義縣")
    type_in(form, "說明/road", 0, "中山路").press(SAVE)
    assert addresses(monuments) == ["嘉義縣中山路"]


def test_plain_words_cannot_take_the_place_of_a_list(monuments):
    for text in ("嘉義市中山路", ADDRESSES.replace("號'", "號")):
        with pytest.raises(CommandError, match="說明/city、說明/road"):
            run("correct", "museum", "A1", "說明", text, "--publish")
    assert addresses(monuments) == ["嘉義市北榮街54號"]


def test_a_links_address_has_its_box_and_a_text_with_a_link_stays_whole(archive, librarian):
    archive.map(MAPPING.replace("https://example.org/{編號}", "{網址/@href}"))
    link = '<a href="https://example.org/1" target="_blank">原件</a>'
    archive.publish([(*row("A1", note=f"見{link}。"), link)], header=(*HEADER, "網址"))
    form = form_of(librarian)
    assert values(form, "說明") == [f"見{link}。"]
    save(form, **{"網址/@href": "https://example.org/?a=1&b=2"})
    assert archive.items()["A1"].content.link == "https://example.org/?a=1&b=2"


def publish_mods(archive, more=""):
    archive.map(
        MAPPING.replace("{編號}", "{identifier}")
        .replace('"編號"', '"identifier"')
        .replace('"題名"', '"titleInfo/@main"')
        .replace('"類別"', '"genre"')
        + more
    )
    mods = (
        '<mods xmlns="http://www.loc.gov/mods/v3"><identifier>A1</identifier><genre>書</genre>'
        "<titleInfo><title>茶壼</title><subTitle>圖錄</subTitle></titleInfo>"
        "<note>庫房</note></mods>"
    )
    run("import_records", "museum", archive.file("a.xml", mods), "--publish")


@pytest.mark.parametrize("internal", ["note", "titleInfo/subTitle"])
def test_the_form_calls_no_part_private_that_a_gathered_field_shows(archive, librarian, internal):
    publish_mods(archive, f'[[unmapped]]\nfield = "{internal}"\nreason = "internal"\n')
    context = librarian.get(f"{PROJECT}records/{archive.items()['A1'].number}/").context
    places = {each.use.name: each.places for each in context["public_fields"]}
    assert places["titleInfo/title"] == "Title"
    assert {"note", "titleInfo/subTitle"} - places.keys() == {"note", internal}


def test_a_corrected_part_shows_in_the_field_that_gathers_it(archive, librarian):
    publish_mods(archive)
    title = archive.titles()["A1"]
    save(form_of(librarian), **{"titleInfo/title": "茶壺"})
    assert archive.titles()["A1"] == title.replace("茶壼", "茶壺") != title


def test_a_save_that_would_publish_a_phone_number_asks_first(archive, librarian):
    archive.publish([row("A1", note="小壺。")])
    asked = save(form_of(librarian), 說明="請洽 0912-345-678。")
    assert archive.values("description")["A1"] == ["小壺。"]
    assert asked.url == f"{PROJECT}batches/{Batch.objects.latest('id').pk}/"
    assert "A1" in asked.text.partition("not yet published")[2][:200]
    run("publish_batch", Batch.objects.latest("id").pk)
    assert "Saved and published." in save(form_of(librarian), 題名="茶壺").text


def test_so_does_a_record_that_is_added(archive, librarian):
    archive.publish([row("A1")])
    form = Screen.at(librarian, f"{PROJECT}records/new/")
    save(form, 編號="H1", 題名="罐", 類別="錫器", 說明="請洽 0912-345-678。")
    assert list(archive.items()) == ["A1"]


@pytest.mark.parametrize(("count", "length"), [(21_000, 1), (12, 90_000)], ids=["many", "long"])
@pytest.mark.slow
def test_the_form_of_a_large_record_is_saved(archive, librarian, count, length):
    notes = "".join(f"<說明>{n}{'茶' * length}</說明>" for n in range(count))
    xml = f"<藏品><品><編號>A1</編號><題名>壼</題名><類別>陶</類別>{notes}</品></藏品>"
    archive.map(MAPPING + '[file]\nrecord = "品"\n')
    run("import_records", "museum", archive.file("a.xml", xml), "--publish")
    save(form_of(librarian), 題名="壺")
    assert (archive.titles()["A1"], len(addresses(archive))) == ("壺", count)
