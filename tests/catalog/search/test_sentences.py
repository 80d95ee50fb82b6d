"""How the broad search reads a sentence, what it leaves out, and what comes first."""

import html
import re

import pytest

from catalog.derived.years.reading import years_in
from tests.catalogue import content, put
from tests.texts import with_pages

pytestmark = pytest.mark.usefixtures("each_engine")


@pytest.fixture
def read(ask):
    """The keys that a query finds, and the words that it left out."""

    def read(q, **parameters):
        found = ask(q, match="broad", **parameters)
        assert found.loose == bool(found.reading.dropped) or not found.count, q
        return [item.key for item in found.items], list(found.reading.dropped)

    return read


def titled(*titles):
    put({title: content(title=title) for title in titles})


def dated(date, **elements):
    return content(date=date, years=years_in(date), **elements)


def test_question_words_and_verbs_go(read):
    put(
        {
            "fort": content(title="金龜頭砲臺", coverage="澎湖縣馬公市"),
            "other fort": content(title="二沙灣砲臺", coverage="基隆市"),
            "chatter": content(title="請問有什麼可以參觀"),
        }
    )
    for query in (
        "澎湖有什麼砲台可以參觀",
        "請問澎湖有哪些砲台？",
        "請問 有沒有 澎湖的砲台",
        "我想找位於澎湖的砲台，謝謝",
        "我對澎湖的砲台很有興趣",
        "可以介紹一下澎湖的砲台嗎",
        "are there any batteries in Penghu",
    ):
        assert read(query) == (["fort"], []), query
    assert read("請問") == (["chatter"], [])


def test_a_verb_gives_its_word_a_role(read):
    put(
        {
            "translation": content(title="佛說緣起經", creator="唐 玄奘譯"),
            "about him": content(title="玄奘所見佛經", creator="林阿山"),
            "plum fan": content(title="墨梅 成扇"),
            "actor's fan": content(title="行書 成扇", creator="梅蘭芳"),
            "ivory pot": content(title="山水筆筒", format="象牙"),
            "bamboo pot": content(title="竹雕筆筒"),
        }
    )
    for query in ("玄奘翻譯的佛經", "玄奘翻譯過哪些佛經", "玄奘法師所譯的佛經"):
        assert read(query) == (["translation"], []), query
    assert read("畫有梅花的扇子") == read("上面畫著梅花的扇子") == (["plum fan"], [])
    assert read("用象牙做的筆筒") == read("brush pots made of ivory") == (["ivory pot"], [])


def test_the_catalogue_decides_between_readings(read):
    titled("貝多芬第九號交響曲", "有田燒花瓶", "看雲圖", "雲圖", "王之渙詩", "高足杯")
    put({"his": content(title="速寫", creator="黃君璧"), "disc": content(title="黃玉君子璧")})
    # No record has him as its maker.
    assert read("貝多芬寫的交響曲") == (["貝多芬第九號交響曲"], [])
    assert read("有田燒")[0] == ["有田燒花瓶"]
    assert read("看雲圖")[0] == ["看雲圖"]
    assert read("王之渙的詩")[0] == ["王之渙詩"]
    assert read("黃君璧的速寫")[0] == ["his"]


def test_the_last_noun_is_the_thing_wanted(read):
    titled("硯盒", "松花石盒形硯", "端硯 附盒", "硯台的保養")
    assert set(read("硯台")[0][:2]) == {"松花石盒形硯", "端硯 附盒"}
    assert "硯盒" not in read("硯台")[0]


def test_a_period_on_which_the_records_are_silent_is_left_out(read):
    put({name: content(title=f"{name}車站") for name in ("竹田", "保安", "追分")})
    put(
        {
            "photograph": dated("昭和10年", title="臺中火車站前廣場一景", coverage="臺中市"),
            "new": dated("民國98年", title="火車站"),
        }
    )
    keys, dropped = read("日治時期的火車站")
    assert (keys[0], len(keys), keys[-1], dropped) == ("photograph", 5, "new", ["日治時期"])
    assert read("日治時期的火車站", insist=1) == (["photograph"], [])


def test_a_few_records_are_the_answer_where_the_others_say_otherwise(read):
    put({f"{n}": dated("清", title="端硯") for n in range(8)})
    put({"old": dated("北宋", title="端硯"), "dragon": dated("清", title="龍紋硯")})
    assert read("宋代的硯台") == (["old"], [])
    assert read("龍紋硯台") == (["dragon"], [])


def test_the_word_that_says_least_goes_and_never_the_thing(read, ask):
    put(
        {
            "church": content(title="萬金教堂", coverage="屏東縣萬巒鄉"),
            "unplaced": content(title="聖母教堂的鐘樓"),
            "elsewhere": content(title="教堂", coverage="臺北市"),
            "abroad": content(title="教堂", coverage="法國"),
            "style": content(title="哥德式花窗", coverage="屏東縣"),
        }
    )
    assert read("屏東的哥德式教堂") == (["church"], ["哥德式"])
    assert read("gothic churches in Pingtung") == (["church"], ["gothic"])
    keys, dropped = read("花蓮的教堂")
    assert (keys[0], dropped) == ("unplaced", ["花蓮"])
    assert ask("屏東的燈塔", match="broad").reading.dropped == ()
    for query in ('"哥德式" 教堂', "題名:哥德式 教堂", "(哥德式 OR 巴洛克) 教堂"):
        assert ask(query, match="broad").reading.dropped == (), query
    assert not ask("哥德式 教堂", match="exact").reading.dropped


def test_a_word_is_left_out_when_only_the_filters_leave_nothing(read):
    put({"a": content(title="哥德式教堂", type="甲"), "b": content(title="萬金教堂", type="乙")})
    assert read("哥德式教堂") == (["a"], [])
    assert read("哥德式教堂", type="乙") == (["b"], ["哥德式"])


def test_the_page_and_the_api_say_what_was_left_out(client):
    titled("萬金教堂")
    reply = client.get("/api/records", {"q": "哥德式教堂", "match": "broad"}).json()
    assert (reply["count"], reply["loose"], reply["reading"]["dropped"]) == (1, True, ["哥德式"])
    page = client.get("/search", {"q": "哥德式教堂"}).text
    link = re.search(r'href="([^"]+)"[^>]*>\s*必須包含「哥德式」', page)
    assert "萬金" in page
    assert "萬金" not in client.get(html.unescape(link[1])).text


def test_a_work_ranks_above_its_commentaries_copies_and_parts(read):
    titled("維摩經疏", "註維摩經", "維摩詰所說經", "山居賦序", "清人臨山居賦", "謝靈運書山居賦 卷")
    titled("蘭亭序", "祕閣帖 冊 晉王羲之蘭亭序", "墨池堂帖（一） 冊", "墨池堂帖 冊 序")
    assert read("維摩經")[0][0] == read("Vimalakirti Sutra")[0][0] == "維摩詰所說經"
    assert read("山居賦")[0] == ["謝靈運書山居賦 卷", "清人臨山居賦", "山居賦序"]
    assert read("蘭亭序")[0] == ["祕閣帖 冊 晉王羲之蘭亭序", "蘭亭序"]
    assert read("墨池堂帖")[0] == ["墨池堂帖（一） 冊", "墨池堂帖 冊 序"]


def test_what_a_person_made_ranks_above_what_mentions_them(read):
    for name in ("林阿山", "William Blake"):
        put({"made": content(title="秋日風景寫生", creator=name), "life": content(title=name)})
        assert read(name)[0] == ["made", "life"]


def test_an_inferred_word_does_not_match_inside_another_word_or_name(read):
    titled("白玉璧", "玉杯", "溫美玉老師的秘密武器", "玉米田", "玉山日出", "雲龍紋硯", "恐龍硯")
    titled("東坡笠屐圖", "李東坡先生事略")
    put({"by": content(title="篆書", creator="羅振玉"), "named": content(title="羅振玉篆書")})
    assert sorted(read("玉器")[0]) == ["玉杯", "白玉璧"]
    assert read("刻著龍的硯台")[0] == ["雲龍紋硯"]
    assert read("蘇軾")[0] == ["東坡笠屐圖"]


def test_a_region_is_its_counties_and_taiwan_is_all_of_them(read):
    put(
        {
            "east": content(title="奇萊鼻燈塔", coverage="花蓮市"),
            "island": content(title="東湧燈塔", coverage="連江縣東引鄉"),
            "abroad": content(title="馬六甲燈塔", coverage="馬來西亞"),
        }
    )
    assert read("東部的燈塔") == (["east"], [])
    assert read("離島的燈塔") == (["island"], [])
    assert read("東南亞的燈塔") == (["abroad"], [])
    assert sorted(read("lighthouses in Taiwan")[0]) == ["east", "island"]


def test_what_is_asked_about_stays_when_a_general_noun_follows(read):
    titled("玻璃鼻煙壺", "街景照片", "建築的歷史", "紅龜粿")
    assert read("鼻煙壺的照片") == (["玻璃鼻煙壺"], ["照片"])
    assert read("the history of snuff bottles") == (["玻璃鼻煙壺"], ["history"])
    assert read("日治時期的照片") == (["街景照片"], ["日治時期"])
    assert read("日治時期的紅龜粿") == (["紅龜粿"], ["日治時期"])
    for query in (
        "鼻煙壺是什麼時候做的",
        "幫我找一下鼻煙壺好嗎",
        "我 想 找 鼻煙壺",
        "How many snuff bottles do you have?",
        "Could you please show me some of the snuff bottles that you have",
        "您好，我是國中老師，最近在準備歷史課的教材，想請問貴館有沒有鼻煙壺可以給學生看，謝謝",
    ):
        assert read(query) == (["玻璃鼻煙壺"], []), query


def test_or_not_before_and_after_mean_what_they_say(read):
    put(
        {
            "han": dated("東漢", title="銅鏡", coverage="臺中市"),
            "ming": dated("明", title="鎏金鏡", coverage="彰化縣"),
            "qing": dated("清", title="銅鏡", coverage="臺南市"),
            "bowl": dated("清", title="青花碗"),
            "book": content(title="Mirrors after 1700"),
        }
    )
    for keys, queries in {
        ("han", "ming"): [
            "台中或彰化的鏡子",
            "台中、彰化的鏡子",
            "台南以外的鏡子 -1700",
            "清朝以前的鏡子",
        ],
        ("han", "qing"): ["不是鎏金的鏡子 -1700", "mirrors in Taichung or Tainan"],
        ("bowl", "qing"): ["清代的碗和鏡子"],
        ("qing",): ["明代以後的鏡子"],
        ("ming", "qing"): ["mirrors after 1300"],
        ("book",): ["mirrors after 1700"],
    }.items():
        for query in queries:
            found, dropped = read(query)
            assert (tuple(sorted(found)), dropped) == (keys, []), query


def test_a_typed_place_is_not_left_out_for_a_chosen_one(ask):
    put({"a": content(title="萬和宮", subject="寺廟", coverage="臺南市")})
    put({"b": content(title="樂成宮", subject="寺廟", coverage="臺中市")})
    assert not ask("台中的寺廟", match="broad", place="臺南市").reading.dropped


def test_a_thing_that_only_a_document_has_is_found(read):
    put({"report": with_pages(content(title="林業報告"), "阿里山的紅檜已有千年")})
    assert read("清代的紅檜") == (["report"], ["清代"])


def test_a_use_needs_no_particle(read):
    titled("琺瑯燭臺")
    assert read("照明用琺瑯燭台") == (["琺瑯燭臺"], ["照明"])


def test_the_page_says_first_what_is_a_choice_and_what_is_excluded(client):
    put({"a": content(title="萬和宮", subject="古蹟", coverage="臺中市")})
    page = client.get("/search", {"q": "台中或彰化沒有龍的古蹟"}).text
    assert "查詢方式：台中、彰化其中之一；排除「龍」" in page
