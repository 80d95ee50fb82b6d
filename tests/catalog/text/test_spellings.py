import pytest
from pypinyin.style.wadegiles import to_wade_glides

from catalog.text import numerals, readings, spellings
from catalog.text.readings import all_syllables


@pytest.mark.parametrize(
    ("singular", "plural"),
    [
        ("horse", "horses"),
        ("lady", "ladies"),
        ("brush", "brushes"),
        ("glass", "glasses"),
        ("leaf", "leaves"),
        ("knife", "knives"),
        ("photo", "photos"),
        ("woman", "women"),
        ("child", "children"),
        ("lens", "lenses"),
    ],
)
def test_singular_and_plural_lead_to_each_other(singular, plural):
    assert plural in spellings.other_numbers(singular)
    assert singular in spellings.other_numbers(plural)


def test_every_syllable_is_read_from_wade_giles_as_pypinyin_writes_it():
    # It writes these wrongly, as hei for hai.
    slips = {"huo", "shuo", "tie", "chua"} | {
        each for each in all_syllables() if each.endswith("ai")
    }
    unread = {
        syllable
        for syllable in all_syllables() - slips
        for written in [to_wade_glides(syllable).replace("'", "").replace("v", "u")]
        if (syllable,) not in readings.romanised_readings([written.replace("ü", "u")])
    }
    assert {each for each in unread if set(each) & set("aeiouv")} == set()


def test_a_word_is_cut_into_syllables_in_each_likely_way():
    assert {("xian",), ("xi", "an")} <= set(readings.romanised_readings(["xian"]))
    assert ("wang", "xi", "zhi") in readings.romanised_readings(["wang", "hsi", "chih"])
    assert readings.romanised_readings(["bronze"]) == []
    assert readings.romanised_readings(["tai"] * 40) == []


def test_sounds_that_are_said_alike_are_near():
    assert {("zi", "ran"), ("zhi", "ran")} <= set(readings.near_readings("自然"))
    assert readings.near_readings(["a", "自"]) == []


@pytest.mark.parametrize(
    ("text", "other"),
    [
        ("12生肖", "十二生肖"),
        ("廿四孝", "24孝"),
        ("3月15日", "三月十五日"),
        ("二〇〇八", "二○○八"),
        ("二零零八", "2008"),
        ("500羅漢", "五百羅漢"),
        ("民國100年", "民國一○○年"),
    ],
)
def test_numbers_are_written_the_other_way(text, other):
    assert other in numerals.respelt(text)


@pytest.mark.parametrize("text", ["百合", "007", "玉璧", "123456"])
def test_what_is_no_count_is_left_alone(text):
    assert numerals.respelt(text) == []


def test_taiwanese_is_the_same_in_each_orthography():
    ways = ["Chhòa-ko͘-niû-kéng", "Tshuà-koo-niû-kíng", "chhoa3-kou-niu5-keng2"]
    assert len({tuple(spellings.taiwanese_spellings(each)) for each in ways}) == 1
    assert ("chhoa", "ko", "niu", "keng") in spellings.taiwanese_spellings(ways[1])
    assert spellings.taiwanese_spellings("blue-green") == []
