import pytest

from importers.corrections.likeness import likeness


@pytest.mark.parametrize(
    "values",
    [
        ("李奇茂", "李奇茂 繪", "李奇茂（繪畫）", "李奇茂(1925-2019)", "李 奇茂"),
        ("臺灣", "台灣", "台湾"),
        ("Mackay, G. L.", "ＭＡＣＫＡＹ G L"),
        ("高25.0 公分", "高２５．０公分"),
    ],
)
def test_spellings_of_one_thing_are_alike(values):
    assert len({likeness(each, is_name=True) for each in values}) == 1


@pytest.mark.parametrize(
    "values",
    [
        ("1.5", "15", "1-5", "1 5", "-15", "15-", "15%", "15?", "1⁵"),
        ("李奇茂", "仿李奇茂", "李奇茂(2)", "李奇茂（二世）", "李奇"),
        ("第一冊", "第二冊"),
        ("C", "C++", "C#"),
    ],
)
def test_different_things_are_not(values):
    assert len({likeness(each, is_name=True) for each in values}) == len(values)


def test_a_role_counts_where_the_field_holds_no_names():
    assert likeness("山水 繪畫", is_name=False) != likeness("山水", is_name=False)
