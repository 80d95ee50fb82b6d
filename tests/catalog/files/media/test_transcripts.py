"""Transcripts as people save them, and text as pages lay it out."""

import pytest

from catalog.files.media.cleaning import pieces, tidy, unwrapped
from catalog.files.media.passages import Passage, read_passages, write_passages
from catalog.files.media.transcripts import read_transcript, written

CUES = [(1.5, "大家好"), (65, "1999"), (3605.25, "再見")]
SRT = (
    "1\n00:00:01,500 --> 00:00:03,000\n大家好\n\n2\n00:01:05,000 --> 00:01:08,000\n1999\n\n"
    "3\n01:00:05,250 --> 01:00:06,000\n再見\n"
)
VTT = (
    "WEBVTT - 訪談\nLanguage: zh-TW\n\nNOTE 內部\n\nSTYLE\n::cue { color: red }\n\n"
    "開場\n00:01.500 --> 00:03.000 line:0\n<c.loud>大家</c><00:02.000>好\n\nNOTE\n勿公開\n\n"
    "01:05.000 --> 01:08.000\n1999\n\n"
    "結尾\n01:00:05.250 --> 01:00:06.000\n<ruby>再見<rt>zai</rt></ruby>"
)


def cues(text):
    return [(each.place, each.text) for each in read_transcript(text).passages]


@pytest.mark.parametrize(
    "text",
    [
        SRT,
        VTT,
        VTT.replace("\n", "\r\n"),
        *(SRT.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", " \n", "\n\n")),
        SRT.replace("\n\n", "\n"),
        SRT.replace(",000\n", ",000 X1:10 "),
        SRT.replace(",", ".").replace(" --> ", "-->"),
        SRT.replace(":", "：").replace("-->", "->"),
        SRT.replace("00:00:01,500", "0:0:1,5").replace("00:01:05,000", "1:05"),
        SRT.replace("大家好", '{\\an8}<font color="#fff"><i>大家</i></font>\n好'),
        SRT.removeprefix("1\n").replace("\n2\n", "\n").replace("\n3\n", "\n"),
        "\n\n".join(reversed(SRT.split("\n\n"))),
    ],
)
def test_cues_are_read_however_they_were_saved(text):
    assert cues(text) == CUES


def test_only_the_formats_own_tags_go_and_the_rest_is_written_as_text():
    said = "<v 阿嬤>甲 &amp; 乙 <笑>\n<script>a&copy=1</script> --> b"
    found = read_transcript(f"WEBVTT\nLanguage: nan\n\n00:09.000 --> 00:02.000\n{said}")
    assert (found.suffix, found.language) == ("vtt", "nan")
    assert written(found.passages, "vtt") == (
        "WEBVTT\n\n1\n00:00:09.000 --> 00:00:12.000\n阿嬤：甲 &amp; 乙 &lt;笑&gt;\n"
        "&lt;script&gt;a&amp;copy=1&lt;/script&gt; --&gt; b\n"
    )
    assert written(read_transcript(SRT).passages, "srt") == SRT


def test_plain_text_is_read_in_paragraphs_and_keeps_its_lines():
    text = "訪談\n\n10:30 --> 11:00 在火車\n站前。\n下一句\n"
    found = read_transcript(text)
    assert [each.text for each in found.passages] == [
        "訪談",
        "10:30 --> 11:00 在火車站前。\n下一句",
    ]
    assert (found.suffix, written(found.passages, "txt")) == ("txt", text)


@pytest.mark.parametrize(
    ("laid_out", "findable"),
    [
        ("臺北火\r\n車站", "臺北火車站"),
        ("臺 灣  歷\u3000史 ， 下", "臺灣歷史，下"),
        ("⼤⾺⺠族⻑⾭\uf90a", "大馬民族長青金"),
        ("the of\ufb01ce of\r\nar\ufffechives\0", "the office of archives"),
        ("在曬鹽\n問：後來呢\n答：去火\n車站", "在曬鹽／問：後來呢／答：去火車站"),
        ("林先生：曬鹽\n陳（女）：好", "林先生：曬鹽／陳（女）：好"),
        ("在火\n車站他說：好", "在火車站他說：好"),
        ("0912-\n345-678", "0912-345-678"),
    ],
)
def test_words_are_put_together_again(laid_out, findable):
    assert unwrapped(tidy(laid_out)) == findable


def test_a_long_text_is_cut_between_sentences_and_loses_nothing():
    assert list(pieces("一二三四五。六七八九十一二三四五", 8)) == [
        "一二三四五。",
        "六七八九十一二三",
        "四五",
    ]


def test_one_passage_is_read_alone(tmp_path):
    passages = [Passage(number, f"第\n{number}頁") for number in range(1, 4)]
    write_passages(path := tmp_path / "text", passages)
    found = [list(read_passages(path, start)) for start in (0, 2, 3, -1)]
    assert found == [passages, passages[2:], [], []]
    assert not list(read_passages(tmp_path / "lost"))
