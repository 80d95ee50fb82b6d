import random
from itertools import pairwise

import icu
import pytest

from catalog.text.filing import READ_OTHERWISE, filing_keys

STROKES, READING = 0, 1
COMMON = [
    character
    for character in map(chr, range(0x4E00, 0xA000))
    if b"\xa4\x40" <= character.encode("big5", "ignore") < b"\xc6\x80"
]


def assert_in_order(titles, order):
    # The earlier title has the higher number, so a tie fails.
    keys = [filing_keys(title, 999 - at)[order].encode() for at, title in enumerate(titles)]
    assert [title for _key, title in sorted(zip(keys, titles, strict=True))] == titles


@pytest.mark.parametrize("order", [STROKES, READING])
@pytest.mark.parametrize(
    "titles",
    [
        "卷二;卷3;卷九;卷十;卷十一;卷廿;卷二十一;卷一百;卷一百零五;卷一百二十",
        "卷九十九;卷百;卷百二十;卷二千二百五十六;卷一萬三千;卷二萬二千七百六十",
        "卷壹;卷貳;卷參;卷拾;卷拾貳",
        "Vol. 2;vol 9;Vol.10;VOL. １１;Vol. 0012;Vol. 999;Vol. 1,000;Vol. 12345678901",
        "1-2;1-10;2-1;10;玉;Jade",
        'An Apple;A Bee;Éclair;New York;Newark;Theatre;"Yak";The Zebra',
        "Chin;Chʻing A;Ch'ing B;Ching C",
        "法帖;法帖（一）;法帖 二;法帖㈢;法帖四;法帖(十);法帖（十一）",
        "山水之二 冊;山水之三 冊;山水之十 冊",
        "乾隆元年曆;乾隆二年曆;乾隆十年曆;乾隆二十年正月;乾隆二十年二月",
        "年報一九九九;年報2007;年報二○○八;年報二〇一〇",
        "文集卷上;文集卷中;文集卷下",
        "一九四五年;一九四七年;一九四九年",
        "十一月;十二月",
        ";".join("欽定四庫全書" * 20 + volume for volume in ["卷二", "卷三", "卷十"]),
    ],
)
def test_numbers_are_in_order_and_articles_and_punctuation_do_not_count(titles, order):
    assert_in_order(titles.split(";"), order)


@pytest.mark.parametrize(
    ("order", "titles"),
    [
        (STROKES, "丁香 九歌 人物 十二月令圖 三國演義 千字文 《山水》 五牛圖 百駿圖"),
        (READING, "百駿圖 丁香 九歌 千字文 十二月令圖 《山水》 人物 三國演義 五牛圖"),
        (STROKES, "唐人 唐三彩 唐山"),
        (STROKES, "台灣 李 防 林 花 鬼 陳 黃 葉 臺灣 蔡"),
        (STROKES, "張大人 張大千"),
        (READING, "媽 麻 馬 罵"),
        (READING, "樂園 乾果 乾隆 重量 長江 重慶 樂器"),
    ],
)
def test_han_titles_are_under_their_characters_as_catalogued(order, titles):
    assert_in_order(titles.split(), order)


@pytest.mark.parametrize(("order", "name"), [(STROKES, "stroke"), (READING, "zhuyin")])
def test_common_characters_are_in_the_order_of_icu(order, name):
    """Not all: the two choose among a character's readings and counts in their own ways."""
    collator = icu.Collator.createInstance(icu.Locale(f"zh_Hant@collation={name}"))
    ours = sorted(COMMON, key=lambda character: filing_keys(character, 1)[order])
    backwards = [pair for pair in pairwise(ours) if collator.compare(*pair) > 0]
    assert len(ours) > 5400
    assert len(backwards) < len(ours) / 100


def test_every_word_that_is_read_otherwise_is_filed_otherwise():
    for word, (character, _reading) in READ_OTHERWISE.items():
        at = 3 * word.index(character)
        assert filing_keys(word, 1)[READING][at : at + 3] != filing_keys(character, 1)[READING][:3]


def test_equal_titles_are_in_order_of_number():
    numbers = [1, 93, 94, 95, 8835, 8836, 10**6, 2**35]
    keys = [filing_keys("玉璧", number)[STROKES] for number in numbers]
    assert sorted(set(keys)) == keys
    assert keys[-1] < filing_keys("玉璧 1", 1)[STROKES]


def test_any_text_has_a_key_that_the_engines_take():
    chance = random.Random(1)
    pool = "一十百千萬零〇○廿壹拾卷第年上元 ,.|#!09²½Ⅻ٣aＡß\u200b\u0301ｶﾞ𠊎\ue000\U000323af"
    titles = ["".join(chance.choices(pool, k=chance.randrange(12))) for _ in range(2000)]
    for title in [*titles, "9" * 9000, "九" * 9000, "卷" + "千" * 9000, "ﷺ" * 9000]:
        assert all(0 < len(key.encode()) < 32_000 for key in filing_keys(title, 1))
