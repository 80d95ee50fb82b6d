import pytest

from catalog.text.folding import fold
from catalog.text.readings import all_syllables, syllable_of, syllables_of


@pytest.mark.parametrize(
    ("text", "syllables"),
    [("绿釉長頸瓶", "lv you chang jing ping"), ("台湾", "tai wan"), ("沈周", "shen zhou")],
)
def test_a_folded_character_has_its_usual_syllable(text, syllables):
    assert [syllable_of(each) for each in fold(text)] == syllables.split()


@pytest.mark.parametrize(
    ("character", "syllables"),
    [
        ("乾", "gan qian"),
        ("干", "gan qian"),
        ("重", "zhong chong"),
        ("乐", "le yue"),
        ("白", "bai"),
    ],
)
def test_a_character_has_the_readings_of_its_variants(character, syllables):
    assert syllables_of(character) == tuple(syllables.split())
    assert set(syllables.split()) <= all_syllables()


@pytest.mark.parametrize("character", ["a", "あ", "。", "\u200b"])
def test_other_characters_have_no_reading(character):
    assert (syllable_of(character), syllables_of(character)) == ("", ())
