import pytest

from catalog.derived.people.creator_names import plain_names

SPELLINGS = {
    "李奇茂": "李奇茂（繪畫）|李奇茂 繪|李奇茂繪|李奇茂著|李奇茂/攝影|李奇茂(1925-2019)|"
    "繪者：李奇茂|李奇茂 (1925-) 編著|李奇茂, 1925-2019|李奇茂等11人合繪|"
    "[李奇茂]|李奇茂(雲臺)|文/李奇茂",
    "鄭燮": "(清)鄭燮|清·鄭燮|清 鄭燮|〔清〕鄭燮 撰|【清 鄭燮撰】|鄭燮（清）|清代 鄭燮",
    "蘇軾": "宋 蘇軾|北宋 蘇軾 書|（傳）蘇軾",
    "Adams, Ansel": "Adams, Ansel, 1902-1984, photographer.|Adams, Ansel (Photographer)|"
    "Adams, Ansel (American, 1902–1984)|Adams, Ansel, b. 1902|Attributed to Adams, Ansel",
}
UNCHANGED = (
    "宋美齡|宋 美齡|唐 寅|陳 澄波|清水千代市|王著|陳文著|田中耕作|王 文|文 同|遠流圖書|"
    "Nell Painter|"
    "國立臺灣大學(圖書館)|國立臺灣大學：圖書館|亨利‧梅哲|Studio 54|Blink-182|唐寅(仿)|921基金會"
)


@pytest.mark.parametrize("name", SPELLINGS)
def test_roles_dates_and_dynasties_are_no_part_of_a_name(name):
    spellings = SPELLINGS[name].split("|")
    assert {each: plain_names(each) for each in spellings} == dict.fromkeys(spellings, (name,))


def test_what_only_looks_like_them_stays():
    assert [name for name in UNCHANGED.split("|") if plain_names(name) != (name,)] == []


def test_credits_give_each_person_and_a_role_alone_gives_nobody():
    credits = "團長：鄧漢錦 客席指揮：亨利‧梅哲(Henry Mazer) 鋼琴：陳泰成團長/指揮：鄧漢錦"
    assert plain_names(credits) == ("鄧漢錦", "亨利‧梅哲", "陳泰成")
    assert plain_names("【龍樹菩薩造  陳 真諦譯】") == ("龍樹菩薩", "真諦")
    assert plain_names("陳美琴/攝影") == plain_names("鋼琴／陳美琴") == ("陳美琴",)
    assert plain_names("繪") == plain_names("1925-2019") == ()
