"""Parts and wholes, from a file to the API: their order, their titles, and their faults."""

import csv

import pytest
from django.core.management import CommandError

from catalog.changes import link_all
from catalog.models import Record
from catalog.models.parts import Part
from catalog.support.progress import silent
from importers.repairs.upgrading import upgrade_projects
from importers.standards import ead
from tests.archive import MAPPING, codes, outcomes, problem, run, run_json
from tests.importers.repairs.earlier import as_an_earlier_release_left_it

HEADER = ("編號", "題名", "上層", "卷名", "類別")
PARTS = 'parent = "{上層}"\nwithin = ["{卷名}"]'


def mapping(keys=PARTS):
    return MAPPING.replace("[record]", f"[record]\n{keys}")


def part(key, parent="", title=None, level=""):
    return (key, f"題{key}" if title is None else title, parent, level, "玉器")


def album(*keys):
    return [part("A"), *(part(key, "A") for key in keys)]


def stamps():
    return {row[0]: row[1:] for row in Record.objects.values_list("key", "change", "datestamp")}


@pytest.fixture
def site(archive, client):
    class Site:
        def stage(self, rows, *flags):
            return archive.stage(rows, *flags, header=HEADER)

        def publish(self, rows, *flags):
            return run_json("publish_batch", self.stage(rows, *flags)["batch"])

        def record(self, key):
            return client.get(f"/api/records/{archive.items()[key].number}").json()

        def found(self, **asked):
            found = client.get("/api/records", {"sort": "order", **asked}).json()
            return [each["key"] for each in found["results"]]

        def below(self, key):
            return self.found(part_of=archive.items()[key].number)

    archive.map(mapping())
    yield Site()
    # However the tree came about, linking it all afresh gives the same.
    before = list(Part.objects.exclude(above=0, parts=0).order_by("id").values())
    stamped = stamps()
    link_all()
    assert stamps() == stamped
    assert list(Part.objects.exclude(above=0, parts=0).order_by("id").values()) == before


def test_parts_lie_below_their_whole_and_its_levels(site):
    site.publish([part("b", "A"), part("A", level="甲卷"), part("a", "A"), part("x", "b")])
    assert site.below("A") == ["b", "x", "a"]
    assert site.found(project="museum", within="甲卷") == ["A", "b", "x", "a"]
    assert site.found(project="museum", within=["甲卷", "題A", "題b"]) == ["x"]
    leaf, whole = site.record("x"), site.record("A")
    assert (leaf["parent"], leaf["parts"]) == (site.record("b")["number"], 0)
    assert leaf["within"] == ["甲卷", "題A", "題b"]
    assert (whole["parent"], whole["within"], whole["parts"]) == (None, ["甲卷"], 2)


def test_order_sorts_naturally_and_rows_without_it_come_last(site, archive):
    archive.map(mapping('parent = "{上層}"\norder = "{卷名}"'))
    orders = {"none": "", "ten": "卷十", "b10": "B10", "two": "卷二", "b9": "b０９"}
    site.publish([part("A"), *(part(key, "A", level=each) for key, each in orders.items())])
    assert site.below("A") == ["b9", "b10", "two", "ten", "none"]


@pytest.mark.parametrize("orders", ["卷上 卷中 卷下", "甲編 乙編 丙編 丁編", "一上 一下 二上"])
def test_order_knows_the_words_that_count(site, archive, orders):
    archive.map(mapping('parent = "{上層}"\norder = "{卷名}"'))
    site.publish([part("A"), *(part(each, "A", level=each) for each in orders.split()[::-1])])
    assert site.below("A") == orders.split()


def test_replacing_a_text_leaves_the_tree_as_it_is(site, archive):
    archive.map(mapping('parent = "{上層}"\norder = "{卷名}"'))
    site.publish([part("台1"), part("台2", "台1", level="台"), part("台3", "台1", level="大")])
    run("replace_text", "museum", "台", "臺", "--publish")
    assert (site.below("台1"), archive.titles()["台2"]) == (["台2", "台3"], "題臺2")


def test_a_part_is_stamped_whenever_its_borrowed_title_changes(site):
    rows = [part("A"), part("a", "A", ""), part("b", "A", ""), part("x", "b", ""), part("t", "A")]
    site.publish(rows)

    def stamped_by(step, *arguments):
        before = stamps()
        step(*arguments)
        changed = {key: each for key, each in stamps().items() if each != before.get(key)}
        assert len(set(changed.values())) == 1
        return "".join(sorted(changed))

    assert stamped_by(site.publish, [*rows[:2], part("n", "A"), *rows[2:]]) == "bnx"
    assert stamped_by(site.publish, [rows[0], rows[2], part("n", "A"), rows[1], *rows[3:]]) == "abx"
    waiting = site.stage([part("a", "A", "自題")])["batch"]
    assert stamped_by(run, "correct", "museum", "A", "題名", "改", "--publish") == "Aabx"
    assert site.found(q="改") == ["A", "b", "x", "a"]
    assert stamped_by(run, "publish_batch", waiting) == "a"
    assert stamped_by(run, "undo_batch", waiting) == "a"
    assert stamped_by(run, "withdraw", "museum", "A", "--publish") == "Aabx"


def test_a_withdrawal_says_how_many_parts_stay_public(site):
    site.publish([*album("a", "b"), part("x", "a")])
    assert "Parts that stay public: 2." in run("withdraw", "museum", "A", "a")
    assert "stay public" not in run("withdraw", "museum", "a", "x")


def test_a_waiting_batch_is_exported_with_the_titles_that_it_will_have(site, archive, tmp_path):
    first = [part("W", title="冊"), part("a", "W", ""), part("c", "W", "")]
    later = [first[1], part("b", "W", ""), first[2], part("x", "b", "")]
    titles = ["冊", "冊（1）", "冊（2）"], ["冊（1）", "冊（3）", "冊（2）", "冊（2）（1）"]
    for rows, wanted in zip((first, later), titles, strict=True):
        batch, path = site.stage(rows)["batch"], tmp_path / "out.csv"
        run("export_records", "museum", "--format=csv", f"--batch={batch}", f"--output={path}")
        cells = csv.reader(path.read_text("utf-8-sig").splitlines())
        assert [each for row in cells for each in row if each.startswith("冊")] == wanted
        run("publish_batch", batch)
        assert set(wanted) <= set(archive.titles().values())


def test_an_inserted_row_changes_no_sibling_and_undo_takes_it_out(site):
    site.publish(album("a", "c"))
    summary = site.publish(album("first", "a", "b", "c"))
    assert outcomes(summary) == {"new": 2, "unchanged": 3}
    assert site.below("A") == ["first", "a", "b", "c"]
    run("undo_batch", summary["batch"])
    assert site.below("A") == ["a", "c"]


def test_a_file_in_another_order_moves_the_parts_until_it_is_undone(site):
    site.publish([*album("a", "b", "c"), part("other")])
    summary = site.publish(album("c", "a", "b")[1:])
    assert (outcomes(summary), site.below("A")) == ({"unchanged": 3}, ["c", "a", "b"])
    run("undo_batch", summary["batch"])
    assert site.below("A") == ["a", "b", "c"]


def test_a_part_keeps_its_place_whatever_else_is_done_to_it(site, archive):
    site.publish(album("a", "c", "d"))
    site.publish(album("a", "b", "c", "d"))
    steps = [
        lambda: run("correct", "museum", "b", "題名", "改", "--publish"),
        lambda: site.publish([part(key, "A", "併") for key in "dcba"], "--merge"),
        lambda: site.publish([part("d", "A", "又"), part("a", "A", "又")]),
        lambda: archive.map(mapping().replace("登錄號", "編號"), "--publish"),
        lambda: [run(each, "museum", "b", "--publish") for each in ("withdraw", "reinstate")],
    ]
    for step in steps:
        step()
        assert site.below("A") == ["a", "b", "c", "d"]


def test_a_published_project_gains_its_parts_in_the_order_of_its_last_file(site, archive):
    archive.map(MAPPING)
    site.publish(album("a", "c"))
    site.publish(album("a", "b", "c"))
    summary = archive.map(mapping(), "--publish")
    assert outcomes(summary) == {"changed": 3, "unchanged": 1}
    assert site.below("A") == ["a", "b", "c"]
    run("undo_batch", summary["batch"])
    assert (site.below("A"), site.record("A")["parts"]) == ([], 0)


def test_levels_stand_where_their_first_records_do(site):
    site.publish([part("a", level="乙"), part("b", level="甲"), part("c", level="乙")])
    assert site.found() == ["a", "c", "b"]
    run("withdraw", "museum", "a", "--publish")
    assert site.found() == ["b", "c"]
    run("withdraw", "museum", "b", "--publish")
    assert not Part.objects.filter(name="甲").exists()


def test_an_untitled_part_follows_its_parents_title_and_its_own_place(site, archive):
    rows = [part("A", title="明信片"), part("a", "A", ""), part("x", "a", ""), part("b", "A", "")]
    assert codes(site.publish(rows)).isdisjoint({"same-title", "missing-required"})
    assert archive.titles()["b"] == "明信片（2）"
    rows[:1] = [part("A", title="繪葉書"), part("new", "A")]
    assert outcomes(site.publish(rows)) == {"new": 1, "changed": 1, "unchanged": 3}
    assert [archive.titles()[key] for key in "xb"] == ["繪葉書（2）（1）", "繪葉書（3）"]
    assert site.found(q="繪葉書") == ["A", "a", "x", "b"]


@pytest.mark.parametrize("way", ["withdrawn", "excluded"])
def test_a_whole_that_is_not_public_shows_nothing_of_itself(site, archive, client, way):
    archive.map(mapping(f'{PARTS}\nonly_if = {{ field = "類別", is_not = ["密"] }}'))
    site.publish([part("A", title="機要", level="密卷"), part("a", "A", ""), part("x", "a", "")])
    whole = archive.items()["A"].number
    if way == "withdrawn":
        batch = run_json("withdraw", "museum", "A", "--publish")["batch"]
    else:
        batch = site.publish([("A", "機要", "", "密卷", "密")])["batch"]
    paths = ["/projects/museum/", f"/search?part_of={whole}", "/search", "/api/records"]
    paths += [item.path for item in archive.items().values()]
    paths += ["/oai?verb=ListRecords&metadataPrefix=oai_dc"]
    for path in paths:
        assert not any(word in client.get(path).text for word in ("機要", "密卷")), path
    assert site.found(q="機要") == site.found(part_of=whole) == site.found(within="密卷") == []
    assert (site.record("a")["parent"], site.record("a")["within"]) == (None, [])
    run("undo_batch", batch, "--show-private")
    assert (archive.titles()["x"], site.below("A")) == ("機要（1）（1）", ["a", "x"])


def test_a_missing_parent_is_a_warning_and_may_come_later(site):
    summary = site.publish([part("a", "A"), part("b", "A", ""), part("c", "b", "")])
    assert outcomes(summary) == {"new": 1, "held": 2}
    assert codes(summary) >= {"missing-parent", "missing-required"}
    assert site.record("a")["parent"] is None
    site.publish([part("A")])
    assert site.below("A") == ["a"]
    assert "missing-parent" not in codes(site.stage([part("d", "A")]))


def test_a_loop_holds_back_its_own_rows(site, archive):
    summary = site.publish([part("a", "b"), part("b", "a"), part("s", "s"), part("c", "a")])
    assert outcomes(summary) == {"new": 1, "held": 3}
    assert "a → b → a" in str(problem(summary, "parent-loop"))
    assert "missing-parent" in codes(summary)
    assert list(archive.items()) == ["c"]


def test_a_loop_through_an_earlier_batch_leaves_the_record_as_it_was(site, archive):
    site.publish([*album("a"), part("x", "a")])
    summary = site.publish([part("A", "x", "改")])
    assert (outcomes(summary), archive.titles()["A"]) == ({"held": 1}, "題A")
    assert site.below("A") == ["a", "x"]


def test_two_waiting_batches_cannot_close_a_loop_between_them(site):
    site.publish([part("a"), part("b")])
    first, second = (site.stage([each])["batch"] for each in (part("a", "b"), part("b", "a")))
    run("publish_batch", first)
    with pytest.raises(CommandError, match="“b” has changed"):
        run("publish_batch", second)


def test_a_loop_that_reinstating_or_undoing_would_close_never_shows(site):
    site.publish([part("a", "b"), part("b")])
    freed = site.publish([part("a")])["batch"]
    turned = site.publish([part("b", "a")])["batch"]
    run("undo_batch", freed)
    assert [site.record(key)["parent"] for key in "ab"] == [None, None]
    run("undo_batch", turned)
    assert site.below("b") == ["a"]


def test_parts_may_name_their_whole_by_another_number_unless_it_is_shared(site, archive):
    archive.map(mapping('parent = "{上層}"\nknown_as = "{卷名}"'))
    site.publish([part("a", "7"), part("A", "7", level="7")])
    assert site.below("A") == ["a"]
    site.publish([part("B", level="7")])
    assert site.record("a")["parent"] is None


def test_a_private_field_cannot_name_a_level_but_may_order_parts(archive, client):
    with pytest.raises(CommandError, match="“within”: publishes the field “庫房”"):
        archive.map(mapping('within = ["{類別}", "{庫房}"]'))
    archive.map(mapping('within = ["{類別}"]\norder = "{庫房}"'))
    archive.publish([("a", "璧", "玉器", "", "密室9")])
    for path in ("/api/records", archive.items()["a"].path, "/search/download.csv"):
        assert "密室" not in b"".join(client.get(path)).decode()


def test_personal_data_in_a_level_is_found(site):
    assert "personal-data" in codes(site.stage([part("a", level="王先生 0912-345-678")]))


FINDING_AID = """<ead><eadheader><eadid>tea</eadid></eadheader><archdesc level="fonds">
<did><unittitle>茶行文書</unittitle></did><dsc>
<c id="s"><did><unittitle>帳簿</unittitle></did>
<c id="z"><did><unittitle>日清簿</unittitle></did></c>
<c id="b"><did><unittitle>總簿</unittitle></did></c>
</c><c id="l"><did><unittitle>書信</unittitle></did></c></dsc></archdesc></ead>"""


@pytest.mark.parametrize("is_said", [True, False])
def test_a_finding_aid_has_its_tree_with_or_without_a_word_from_the_mapping(archive, site, is_said):
    path = archive.file("aid.xml", FINDING_AID)
    draft = run("suggest_mapping", path, "--slug=museum", "--name=館藏")
    line = 'parent = "{unit/@parent}"'
    assert line in draft
    archive.map(draft if is_said else draft.replace(line, ""))
    summary = run_json("import_records", "museum", path, "--publish")
    assert codes(summary).isdisjoint({"unlisted-field", "missing-parent"})
    assert site.below("tea") == ["tea/s", "tea/z", "tea/b", "tea/l"]
    run("withdraw", "museum", "tea", "tea/s", "--publish")
    assert not any(title in str(site.record("tea/z")) for title in ("茶行文書", "帳簿"))


def test_a_finding_aid_of_an_earlier_release_gains_its_tree_by_a_batch(archive, site, monkeypatch):
    path = archive.file("aid.xml", FINDING_AID)
    draft = run("suggest_mapping", path, "--slug=museum", "--name=館藏")
    archive.map(text := draft.replace('parent = "{unit/@parent}"', ""))
    with monkeypatch.context() as earlier:
        earlier.setattr(ead, "EAD_PARENT", "unit/@unread")
        run("import_records", "museum", path, "--publish")
    as_an_earlier_release_left_it()
    assert list(upgrade_projects(silent))
    assert site.below("tea") == []
    assert outcomes(archive.map(f"{text}\n# 重新套用\n", "--publish")) == {
        "changed": 4,
        "unchanged": 1,
    }
    assert site.below("tea") == ["tea/s", "tea/z", "tea/b", "tea/l"]


def test_a_region_changes_every_record_and_is_no_key_of_the_api(site, archive):
    site.publish([part("a")])
    in_taiwan = mapping().replace("[project]", '[project]\nregion = "taiwan"')
    assert outcomes(archive.map(in_taiwan, "--publish")) == {"changed": 1}
    assert archive.items()["a"].content.extras == (("region", "taiwan"),)
    assert "region" not in site.record("a")
    with pytest.raises(CommandError, match=r'“region” must be .*"japan"'):
        archive.map(in_taiwan.replace("taiwan", "Formosa"))
