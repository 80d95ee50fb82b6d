import pytest

from importers.mapping import Mapper, parse_mapping
from importers.rows.nodes import flat_row

HEAD = 'format = 1\nproject = { slug = "p", name = "計畫", institution = "機構" }\n'


def mapped(toml, *cells, file_format="csv"):
    record = "" if "record = " in toml or "passthrough" in toml else 'record = { key = "{id}" }\n'
    return Mapper(parse_mapping(HEAD + record + toml)).map(flat_row(cells), file_format)


def texts(rules, *cells, more=""):
    return [line.text for line in mapped(f"{more}\nrule = [{rules}]", *cells).content.lines]


def test_lines_keep_the_order_of_their_rules():
    rules = '{element="type", default="文字"}, {element="title", label="品名", field="a"}'
    assert texts(rules, ("a", "玉璧")) == ["文字", "品名：玉璧"]


@pytest.mark.parametrize(
    "heading", ["Main Title", "maintitle", "ＭａｉｎＴｉｔｌｅ", "Main\u3000Title"]
)
def test_field_names_match_whatever_their_spacing_case_or_width(heading):
    assert texts('{element="title", field="MainTitle"}', (heading, "玉璧")) == ["玉璧"]


def test_a_repeated_field_gives_a_line_for_each_value():
    rule = '{element="subject", field="主題"}'
    assert texts(rule, ("主題", "陶器"), ("主題", "玉器")) == ["陶器", "玉器"]


def test_a_template_gives_nothing_when_one_of_its_fields_is_empty():
    rule = '{element="format", template="{高} x {寬} 公分"}'
    assert texts(rule, ("高", "3"), ("寬", "4")) == ["3 x 4 公分"]
    assert texts(rule, ("高", "3")) == texts(rule, ("高", "3"), ("寬", "無")) == []


def test_a_template_pairs_repeated_fields():
    cells = [("名", "甲"), ("職", "導演"), ("名", "乙"), ("職", "編劇")]
    assert texts('{element="creator", template="{名}({職})"}', *cells) == ["甲(導演)", "乙(編劇)"]


def test_unevenly_repeated_fields_lose_no_value():
    cells = [("名", "甲"), ("名", "乙"), ("名", "丙"), ("職", "導演"), ("職", "編劇")]
    result = mapped('rule = [{element="creator", template="{名}({職})"}]', *cells)
    assert result.content.values_of("creator") == ["甲、乙、丙(導演、編劇)"]
    assert "uneven-fields" in [problem.code for problem in result.problems]


def test_braces_in_values_and_defaults_stay_text():
    rules = '{element="title", template="{{{a}}}"}, {element="rights", default="{a}"}'
    assert texts(rules, ("a", "{b}{0}")) == ["{{b}{0}}", "{a}"]


def test_the_empty_list_replaces_the_default_one():
    rule = '{element="title", field="a"}'
    more = 'file = { empty = ["N/A"] }'
    assert texts(rule, ("a", "無"), ("a", "N/A"), more=more) == ["無"]


def test_split_gives_trimmed_lines_and_join_puts_them_back():
    cell = ("a", "陶器;\n玉器、、無")
    assert texts('{element="subject", field="a", split=[";", "、"]}', cell) == ["陶器", "玉器"]
    joined = '{element="subject", field="a", split=[";", "、"], join="／"}'
    assert texts(joined, cell) == ["陶器／玉器"]


def test_codes_become_words_and_an_unknown_code_is_kept_and_reported():
    rule = 'rule = [{element="type", field="a", split=[","], values={KP="劇本"}}]'
    result = mapped(rule, ("a", "KP,ZZ"))
    assert result.content.values_of("type") == ["劇本", "ZZ"]
    assert ("unknown-code", "a", "ZZ") in result.problems


def test_a_fallback_applies_only_when_no_other_rule_gave_a_line():
    rules = '{element="format", default="1", fallback=true}, {element="format", field="a"}'
    assert texts(rules, ("a", "3公分")) == ["3公分"]
    assert texts(rules) == ["1"]


def test_the_first_fallback_with_a_value_wins():
    rules = '{element="title", field="a", fallback=true}, {element="title", default="無題", fallback=true}'  # noqa: E501
    assert texts(rules, ("a", "玉璧")) == ["玉璧"]
    assert texts(rules) == ["無題"]


def test_iso_dates_keep_the_rest_of_the_value():
    rule = '{element="date", field="a", dates="iso"}'
    assert texts(rule, ("a", "1997/05/16(首演)")) == ["1997-05-16(首演)"]


def test_the_calendar_applies_to_dates_and_to_years():
    toml = (
        'record = {key="{id}", calendar="roc"}\nrule = [{element="date", field="a", dates="iso"}]'
    )
    content = mapped(toml, ("a", "89/10/21")).content
    assert (content.values_of("date"), content.years) == (["2000-10-21"], (2000, 2000))


def test_when_takes_the_place_of_the_date_lines():
    toml = 'record = {key="{id}", when="{made}"}\nrule = [{element="date", field="a"}]'
    assert mapped(toml, ("a", "2011"), ("made", "1935")).content.years == (1935, 1935)


def test_the_record_table_gives_key_link_image_and_theme():
    toml = 'record = {key="{a}-{b}", link="{url}", image="{url}.jpg", theme="器物: {b} "}'
    result = mapped(toml, ("a", "1"), ("b", "漆器"), ("url", "https://example.org/1"))
    assert result.key == "1-漆器"
    assert result.content.link == "https://example.org/1"
    assert result.content.images == ("https://example.org/1.jpg",)
    assert result.content.themes == ("器物:漆器",)


DACATALOG = [
    ("Record", "內容主題:器物:漆器"),
    ("Record", "典藏機構與計畫:機構:計畫"),
    ("DigiArchiveID", "A1"),
    ("Hyperlink", "https://example.org/A1"),
    ("Title-品名", "剔紅盒"),
    ("Format", "高3公分"),
    ("Description-庫房", "B2"),
]


def test_passthrough_takes_a_dacatalog_record_as_it_stands():
    result = mapped("file = {passthrough=true}", *DACATALOG, file_format="dacatalog")
    assert (result.key, result.content.link) == ("A1", "https://example.org/A1")
    assert result.content.themes == ("器物:漆器",)
    assert [line.text for line in result.content.lines] == ["品名：剔紅盒", "高3公分", "庫房：B2"]


def test_with_passthrough_rules_add_record_overrides_and_unmapped_drops():
    toml = """
        file = {passthrough=true}
        record = {theme="工藝:漆藝"}
        rule = [{element="rights", default="機構"}, {element="format", default="1", fallback=true}]
        unmapped = [{field="Description-庫房", reason="internal"}]
    """
    content = mapped(toml, *DACATALOG, file_format="dacatalog").content
    assert [line.text for line in content.lines] == ["品名：剔紅盒", "高3公分", "機構"]
    assert content.themes == ("工藝:漆藝",)


def test_passthrough_never_splits_an_oai_dc_value():
    cells = [("identifier", "A1"), ("identifier", "https://example.org/1"), ("title", "品名：盒")]
    bare = mapped("file = {passthrough=true}", *cells, file_format="oai_dc")
    assert (bare.key, bare.content.link) == ("A1", "https://example.org/1")
    assert bare.content.lines[-1] == ("title", "", "品名：盒")
    header = ("header/identifier", "oai:x:1")
    assert (
        mapped("file = {passthrough=true}", header, *cells, file_format="oai_dc").key == "oai:x:1"
    )
