"""The tree and its moves, with no database."""

import pytest

from catalog.themes.homes import Homes, theme_in
from catalog.themes.tree import Edit, Tree, starting_themes
from importers.drafting.kinds import KINDS
from importers.standards.terms import THEMES, UNKNOWN, kind_of

ELEVEN = "生物 地質 人類學 檔案 器物 書畫 地圖與遙測 金石拓片 善本古籍 考古 新聞"


def after(*moves):
    return Tree(Edit(*each.split(">")) for each in moves)


def test_the_tree_starts_from_the_eleven_themes_in_both_languages():
    tree = Tree()
    assert tree.children() == ELEVEN.split()
    assert all(map(tree.children, ELEVEN.split()))
    assert all(map(tree.english, tree.paths()))


def test_every_second_level_is_found_by_both_its_names():
    for path, (english, *words) in starting_themes().items():
        if words:
            assert theme_in(path.partition(":")[2]) == theme_in(english) == (path, True)


def test_drafts_name_only_themes_of_the_tree():
    named = [*THEMES.values(), *(each for kind in KINDS.values() for each in kind.themes)]
    assert [each for each in named if each not in Tree()] == []
    words = "video sound map score photo artifact dataset software collection text"
    assert {kind_of([each]).theme for each in words.split()} | {UNKNOWN.theme} == THEMES.keys()


@pytest.mark.parametrize(
    ("moves", "path", "filed"),
    [
        (["漆器>器物:漆器"], "漆器:雕漆", "器物:漆器:雕漆"),
        (["漆器>器物:漆器"], "漆器類", "漆器類"),
        (["漆器>器物:漆器"], "工藝:漆器", "工藝:漆器"),
        (["臺灣 Maps>地圖與遙測:地圖"], "台湾maps:堡圖", "地圖與遙測:地圖:堡圖"),
        (["甲>乙", "乙>丙:丁"], "甲:一", "丙:丁:一"),
        (["甲>乙", "乙:一>丙"], "甲:一:二", "丙:二"),
        (["甲>乙", "乙>甲"], "甲:一", "甲:一"),
        (["甲>乙", "乙>甲"], "乙:一", "甲:一"),
        (["甲>暫", "乙>甲", "暫>乙"], "甲", "乙"),
        (["甲>暫", "乙>甲", "暫>乙"], "乙", "甲"),
        (["甲:甲>甲"], "甲:甲:甲", "甲:甲"),
    ],
)
def test_moves_apply_in_their_order(moves, path, filed):
    assert after(*moves).moved(path) == filed


@pytest.mark.parametrize(
    ("moves", "asked", "found"),
    [
        (["甲>乙", "乙>丙"], "甲:一", "丙:一"),
        (["甲>乙", "乙>丙"], "乙:一", "丙:一"),
        (["甲>乙", "丙>甲"], "甲:一", "甲:一"),
        (["甲>乙", "丙>甲:一"], "甲:二", "乙:二"),
        (["甲:一>丁", "甲>乙", "乙>甲"], "甲:一", "丁"),
    ],
)
def test_an_address_leads_on_unless_its_path_is_in_use_again(moves, asked, found):
    assert after(*moves).found_at(asked) == found


def test_a_renamed_theme_keeps_its_place_its_children_and_its_english():
    tree = after("器物>文物")
    assert tree.children() == ELEVEN.replace("器物", "文物").split()
    assert (tree.english("文物"), tree.english("文物:漆器")) == ("Artefacts", "Lacquer")


def test_a_merged_theme_gives_up_its_name_and_brings_its_children():
    tree = after("考古>人類學")
    assert ("考古" in tree, tree.english("人類學")) == (False, "Anthropology")
    assert tree.english("人類學:遺址") == "Sites"


def test_levels_below_the_second_are_a_projects_own():
    lacking = map(
        Tree().lacking, ["檔案:文書:外交部:亞太司", "书画:法书", "檔案:外交部:一", "漆器"]
    )
    assert list(lacking) == ["", "", "檔案:外交部", "漆器"]


@pytest.mark.parametrize(
    ("path", "home"),
    [
        ("漆器", "器物:漆器"),
        ("器物:法書", "書畫:法書"),
        ("器物:瓷器", "器物:陶瓷"),
        ("影像:建築照片", "檔案:照片:建築照片"),
        ("影像:未分類", "檔案:照片:未分類"),
        ("書畫:Watercolors", "書畫:繪畫"),
        ("Blueprints", None),
    ],
)
def test_a_likely_home(path, home):
    assert next(iter(Homes(Tree()).likely(path)), None) == home


def test_homes_follow_the_moves():
    assert Homes(after("器物:陶瓷>工藝:陶藝")).likely("瓷器") == ["工藝:陶藝"]
