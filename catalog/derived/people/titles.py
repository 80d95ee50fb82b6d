"""Reads the people in a title, such as the maker and the model in 清陳書仿王蒙夏日山居圖.

Museums write a dynasty, a name and a word for the work. Nothing marks where the name ends, so it
is a well-known one, or else the two or three characters before that word.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from catalog.derived.bylines import DYNASTIES, DYNASTY
from catalog.derived.patterns import compiled
from catalog.derived.people.known import (
    PLAIN_SURNAME,
    SURNAME,
    is_nobody,
    well_known,
    well_known_at,
    well_known_in,
)
from catalog.derived.years.chronology import REIGNS
from catalog.derived.years.spans import Span
from catalog.text.folding import fold, fold_in_place

# The rest of a title is not read.
LONGEST_TITLE = 200


class Named(NamedTuple):
    """A name in a title. If `name` is empty, only `readings` say what it may be."""

    name: str
    is_maker: bool
    alive: Span | None = None
    readings: tuple[str, ...] = ()


_LETTER = r"[\u3400-\u9fff\ue000-\uf8ff\U00020000-\U0003134f]"
_GAP = r"[ )\]〕】·‧・•.:]"
_MOUNT = (
    "(?:[冊軸卷張幅]|冊頁|成扇|[摺團]扇|扇面|[鏡單]片|鏡[框心]|橫[披幅]|[立掛]軸|[手長]卷|拓[片本])"
)
# Between an album's title and its leaf's.
_BEFORE_LEAF = compiled(f" {_MOUNT} +(?=[^ ])")
_IS_ART = compiled(
    rf" {_MOUNT}(?![^ (])|(?:[軸帖函札聯]|尺牘|扇面|冊頁|[圖書畫][卷冊]|中堂|[條橫][幅披]|[首章通])"
    r"(?:\([^()]*\))?$"
)
_IS_SHARED = compiled("成扇|合[璧冊卷錦作]")
_IS_STUDY = compiled(
    "(?:研究|[考析論]|[初試]探|探討|析論|[特個畫聯]展|展覽?|圖錄|海報|講座|研討會|論文集?|評傳|年譜|郵票)$"
)

_SCRIPT = (
    "(?:[行楷草隸篆真]{1,3}書|[小大正行真][楷草篆]|章草|狂草|[篆隸][隸書]|八分書|[各諸四三二]體)"
)
_WRITING = (
    f"(?:{_SCRIPT}|尺牘|[書詩手信][札翰簡牘]|墨[跡蹟寶]|[真遺手][跡蹟]|手[書稿敕]|[法雜自隨][書畫筆]|"
    "題[跋識字記名畫]|詩[帖稿卷冊翰]|書法|[金石][鼓]?文|甲骨文|[指水]墨|[設著]色|白描|合[作畫書繪])"
)
_VERB = (
    "(?:[書畫](?![像展廊房店局院室館家會報籍目鎮桌架櫃箱袋]|琺瑯)|[繪臨仿倣摹]|致(?![詞辭意敬贈謝])|"
    "攝(?![影於氏政製])|[油版漫]畫(?!家)|水彩|素描|作品)"
)
# These follow a maker's name.
_WORK = compiled(f"(?:等{_LETTER}??)? ?(?:{_WRITING}|{_VERB})")
# These do too, but are also parts of names and of other words.
_MAYBE_WORK = compiled(
    "[與贈和答上寄次錄寫題跋撰詩詞擬撫刻繡札函論]|山水|花[卉鳥果蝶]|人物|仕女|草蟲|翎毛|墨[竹梅蘭荷菊]|"
    "[蘭竹松梅菊][竹石]|[五七四六八]言|[五七][律絕古]|[祝賀][壽函]|[正元臘端一二三四五六七八九十]{1,2}月|"
    "對聯|[ 《〈「(]"
)
_COLOPHON = compiled("題|跋|[書畫]?(?:識|引首|後記)|[行楷草隸篆]*書?[題跋]")
# A name before one of these is of someone who is portrayed, imitated or written about.
_PORTRAYED = compiled(
    " ?(?:先生|總統|公)?(?:[畫肖小遺坐立造塑銅雕石玉]?像|[半全]身|款|傳(?![世神])|小傳|墓|神道|祠|廟|故居|"
    "紀念|年譜|生平|事[蹟略]|[畫筆詩詞]意|風格|舊藏|[所御]?[用藏]|逝世|誕辰|百[年歲]|后|皇后|[諡玉]冊|朝)"
)
_OPENING = compiled(
    rf"[(\[〔【《]?(?:\(?傳\)? ?)?(?:[(\[〔【]?(?P<dynasty>{DYNASTY})(?:[初末](?!.?[書畫]))?{_GAP}*)?"
)
_SURNAME, _PLAIN_SURNAME = compiled(SURNAME), compiled(PLAIN_SURNAME)
_LETTERS = compiled(f"{_LETTER}+")
# What follows a dynasty in place of a name.
_NO_NAME = compiled(
    "[人賢拓搨榻刻刊版本抄鈔寫繡織緙御無諸各舊古初末代朝季宮內院佚仿倣臨摹書畫集]|名[人臣家賢公]|"
    "[一二三四五六七八九十百]+[名大]?[家賢朝帝]|[宋元明清][人賢名書]|[顧蘇粵湘線刺納]繡|.氏|.[軒齋堂閣館樓窯]$|"
    "扇|便面|尺牘|法[書帖]|墨[跡蹟寶]|[金泥朱硃磁瓷][字書漆墨金青箋銀]|[山花][水鳥卉]|黃[花地緞綾]|"
    f"{_SCRIPT}|皇[帝后]|[太大]后|帝王|[銅玉竹木牙漆紙絹].|時[期代]|.*[年月]$|[0-9]"
)
_NOT_IN_A_NAME = compiled(".+[的與及並暨等帖圖冊軸卷扇詩函札]")
_RULER = compiled(
    "(?:[太高世聖成][祖宗]|[仁英神哲徽欽孝光寧理度真玄肅代德憲穆敬文武宣懿僖昭中睿熹思章]宗|"
    "(?:簡文|孝[武文]|光武|[文武明章元成康哀宣高煬惠和安景])帝|後主)"
)
_QING_REIGN = "(?:順治|康熙|雍正|乾隆|嘉慶|道光|咸豐|同治|光緒)"
_REIGNING = compiled(rf"{_QING_REIGN}(?= ?(?:御[筆臨書題畫製]|宸翰|墨[跡蹟]|{_SCRIPT}|[書臨]))")
_IN_OWN_HAND = compiled(" ?(?!御製)")
# 唐洛州刺史徐嶠之書, with perhaps a native place before the name.
_OFFICE = compiled(
    f"{_LETTER}{{0,6}}(?:[刺御長內]史|大夫|[侍中]郎|太[守傅尉保宰]|將軍|丞相|司[徒空馬農]|尚書|僕射|"
    f"[書更]令|侍中|特進|常侍|給事中|祕書監)(?:{_LETTER}{{2}})??"
    f"(?P<name>{SURNAME}{_LETTER}{{1,2}}?)(?=書)"
)
# Until the Sui, a given name had one character, unless it was like 羲之 or 僧虔.
_EARLY_NAME = compiled(f"{SURNAME}(?:{_LETTER}之|[僧子思道靈]{_LETTER}|{_LETTER})(?=.*[帖書]$)")
_LAST_EARLY_YEAR = 589
# The other side of a fan may be by another hand.
_SECOND_WORK = compiled(f"(?:{_SCRIPT}|[畫書臨](?!$))(?![ 扇])")
_NO_SECOND_HAND = compiled(f"(?:[仿倣臨摹擬題錄書跋和次詠與致贈畫]|御製){DYNASTY}?$")
_COPIED = compiled(
    rf"(?:[仿倣臨摹擬]|(?P<to>[致贈]))(?P<dynasty>{DYNASTY})??(?P<name>{PLAIN_SURNAME}{_LETTER}{{1,2}})"
)
# A name of two characters turns up by chance, so it needs a word like these beside it.
_BEFORE_A_NAME = compiled(
    f"(?:^|[仿倣臨摹擬撫錄書題跋致贈與和次記懷悼念論訪及電呈函 「《〈(、]|{DYNASTY})$"
)
_AFTER_A_NAME = compiled(
    "$|[詩詞賦帖像傳款書畫句文的與及之墓電呈函等 」》〉)、]|先生|總統|將軍|故居|紀念|[筆法]意|[五七][言律絕]"
)
_AFTER_A_PLACE = compiled(
    "[路街巷里村鄉鎮縣市區站橋寺]|大[道學橋]|[國高][小中]|公園|[東西南北中]路"
)


@lru_cache(maxsize=4096)
def people_in_title(title: str) -> tuple[Named, ...]:
    """The makers that a title names, and then the other people in it."""
    folded = fold_in_place(title)
    is_art = _IS_ART.search(folded) is not None
    cut = _BEFORE_LEAF.search(folded) if is_art else None
    whole = _Part(title[: cut.start()] if cut else title, folded, is_art)
    whole.read_makers()
    if not cut:
        if whole.makers and _IS_STUDY.search(folded):
            whole.makers.clear()
        elif whole.makers and _IS_SHARED.search(folded):
            whole.read_other_makers()
        return (*whole.makers, *whole.others())
    leaf = _Part(title[cut.end() :], folded[cut.end() :], is_art=True, within=whole)
    leaf.read_makers()
    if any(each.name for each in whole.makers) and not leaf.is_by_another_hand():
        leaf.makers.clear()
    if leaf.makers:
        if _IS_SHARED.search(folded):
            leaf.read_other_makers()
        return (*leaf.makers, *leaf.others())
    return (*whole.makers, *whole.others(), *leaf.others())


class _Part:
    """A whole title, or an album's or a leaf's part of one."""

    def __init__(self, text: str, folded: str, is_art: bool, within: "_Part | None" = None) -> None:
        self.text, self.folded = text, folded[: len(text)]
        self.is_art, self.within = is_art, within
        self.makers: list[Named] = []
        # The years of the dynasty that opens it, and where its makers' names end.
        self.alive: Span | None = None
        self.end = 0

    def read_makers(self) -> None:
        opening = _OPENING.match(self.folded)
        assert opening
        dynasty, start = opening["dynasty"], opening.end()
        if not dynasty:
            self._read_from(start)
            return
        first = opening.start("dynasty")
        self.alive = DYNASTIES[dynasty].years
        if ruler := _RULER.match(self.folded, start):
            self._read_ruler(start - 1 if dynasty[-1] != "魏" else first, ruler.end())
            return
        # 唐寅 and 宋美齡 open with no dynasty, and 明鄭重 is of the Ming.
        is_surname = len(well_known_at(self.folded, first)) > len(dynasty)
        if is_surname and not well_known_at(self.folded, start) and self._take_known(first):
            self.alive = None
            self.makers = [each._replace(alive=None) for each in self.makers]
        elif dynasty == fold("明鄭") and start == first + 2:
            self.alive = DYNASTIES["明"].years
            self._read_from(first + 1)
        elif _SURNAME.fullmatch(dynasty) and start == first + 1 and not self._follows(start):
            self.alive = None
            self._read_from(first)
        else:
            self._read_from(start)

    def _follows(self, start: int) -> bool:
        """Whether what follows 宋 or 陳 shows it to be a dynasty, and not a surname."""
        if _NO_NAME.match(self.folded, start) or well_known_at(self.folded, start):
            return True
        if _WORK.match(self.folded, start + 1):
            return False
        is_common = self.folded[start - 1] in "唐宋元"
        if _WORK.match(self.folded, start + 2):
            return is_common and _PLAIN_SURNAME.match(self.folded, start) is not None
        return _SURNAME.match(self.folded, start) is not None

    def _read_ruler(self, start: int, end: int) -> None:
        rest = self.folded[end:].lstrip()
        if rest[:2] in REIGNS and not rest.endswith("帖"):
            return
        if (self.is_art and not rest.endswith(fold("圖"))) or _WORK.match(self.folded, end):
            self._take(start, end)
        elif well_known_at(self.folded, start):
            self._take_known(start)

    def _read_from(self, start: int) -> None:
        folded = self.folded
        if reigning := _REIGNING.match(folded, start):
            if self.is_art or _IN_OWN_HAND.match(folded, reigning.end()):
                self._take(*reigning.span())
        elif self.alive and self.is_art and (office := _OFFICE.match(folded, start)):
            self._take(*office.span("name"))
        elif self._take_known(start):
            self._read_list()
        elif (self.alive or self.is_art or _PLAIN_SURNAME.match(folded, start)) and (
            not _NO_NAME.match(folded[start : start + 3])
            and folded[start : start + 2] not in REIGNS
        ):
            self._read_unknown(start)

    def _take_known(self, start: int) -> bool:
        """Takes a well-known name here for the maker, if it is one. False if there is none."""
        if not (name := well_known_at(self.folded, start)):
            return False
        famous, end = well_known()[name], start + len(name)
        has_work = _WORK.match(self.folded, end) is not None
        if len(name) == 2 and not has_work and self._runs_on(end):
            return False
        if not (famous.is_plain or has_work or (self.alive and self.is_art)):
            return False
        is_picture = fold("圖") in self.folded
        if has_work or (
            (self.is_art or (is_picture and famous.is_artist) or (self.alive and famous.is_artist))
            and (famous.is_artist or not is_picture)
        ):
            self._take(start, end)
        return True

    def _runs_on(self, end: int) -> bool:
        """Whether a well-known name is only the start of another: 王震 in 王震宇畫."""
        if _MAYBE_WORK.match(self.folded, end) or self.folded.endswith("帖"):
            return self.folded[end : end + 1] == "之"
        return _WORK.match(self.folded, end + 1) is not None

    def _read_unknown(self, start: int) -> None:
        folded = self.folded
        letters = _LETTERS.match(folded, start)
        if not letters:
            return
        surname = _SURNAME.match(folded, start)
        first = surname.end() if surname else start + 1
        ends = [
            end
            for end in (first + 1, first + 2)
            if end <= letters.end() and not _NOT_IN_A_NAME.match(folded[start:end])
        ]
        sure = next((end for end in ends if _WORK.match(folded, end)), 0)
        if not surname:
            # A Manchu's or a monk's name.
            is_repeated = self.within and sure and folded[start:sure] in self.within.folded[1:]
            if sure and self.is_art and (self.alive or is_repeated):
                self._take(start, sure)
            return
        is_plain = _PLAIN_SURNAME.match(folded, start) is not None
        likely = next((end for end in ends if _MAYBE_WORK.match(folded, end)), 0)
        is_early = self.alive and self.alive[1] <= _LAST_EARLY_YEAR
        if is_early and self.is_art and (early := _EARLY_NAME.match(folded, start)):
            self._take(*early.span())
        elif sure and not (likely and likely < sure and folded[likely] in fold("與贈上題跋詩")):
            is_long = sure - start > 2 and is_plain
            if self.is_art or (self.alive and is_plain) or (is_long and self._is_credit(sure)):
                self._take(start, sure)
            elif is_long:
                self._offer(start, [sure])
        elif not self.is_art and not (self.alive and is_plain and fold("圖") in folded):
            return
        elif likely and (self.alive or (self.within and is_plain)):
            self._take(start, likely)
        elif not self._read_list(start) and (self.alive or (self.within and is_plain)):
            self._offer(start, ends[::-1])

    def _is_credit(self, end: int) -> bool:
        """Whether the words here could follow nothing but a maker: 行書, or 攝 and a person."""
        return bool(
            compiled(_SCRIPT).match(self.folded, end) or well_known_at(self.folded, end + 1)
        )

    def _read_list(self, start: int = 0) -> bool:
        """Takes names that stand in a row before their work: 潘祖蔭王懿榮致…"""
        if not start and not self.makers:
            return False
        ends = self._list_from(start or self.end, 8)
        for first, end in zip([start or self.end, *ends], ends, strict=False):
            self._take(first + (self.folded[first] == "、"), end)
        return bool(ends)

    def _list_from(self, start: int, most: int) -> list[int]:
        if not most or _WORK.match(self.folded, start):
            return []
        start += self.folded[start : start + 1] == "、"
        if known := well_known_at(self.folded, start):
            ends = [start + len(known)]
        elif surname := _PLAIN_SURNAME.match(self.folded, start):
            ends = [surname.end() + 2, surname.end() + 1]
        else:
            return []
        for end in ends:
            name = self.folded[start:end]
            if _LETTERS.fullmatch(name) and not _NOT_IN_A_NAME.match(name):
                if _WORK.match(self.folded, end):
                    return [end]
                if rest := self._list_from(end, most - 1):
                    return [end, *rest]
        return []

    def read_other_makers(self) -> None:
        for work in _SECOND_WORK.finditer(self.folded, self.end + 3):
            end = work.start()
            starts = [start for start in (end - 4, end - 3, end - 2) if start > self.end]
            known = [at for at in starts if len(well_known_at(self.folded, at)) == end - at]
            plain = [at for at in starts if end - at < 4 and _PLAIN_SURNAME.match(self.folded, at)]
            for start in (known or plain)[:1]:
                name = self.folded[start:end]
                if not (
                    _NO_SECOND_HAND.search(self.folded, 0, start) or _NOT_IN_A_NAME.match(name)
                ):
                    self.alive = None
                    self._take(start, end)

    def is_by_another_hand(self) -> bool:
        """Whether this leaf's name is its maker's, in an album that names a maker of its own.
        Otherwise it is the name of the work that the leaf copies."""
        assert self.within
        return any(each.name and each.name in self.within.text for each in self.makers) or bool(
            self.makers and _COLOPHON.match(self.folded, self.end)
        )

    def _take(self, start: int, end: int) -> None:
        name = self.text[start:end]
        if not _PORTRAYED.match(self.folded, end) and not is_nobody(name):
            self.makers.append(Named(name, True, self.alive or self._of_album()))
            self.end = end

    def _offer(self, start: int, ends: list[int]) -> None:
        if ends and not any(_PORTRAYED.match(self.folded, end) for end in ends):
            readings = tuple(self.text[start:end] for end in ends)
            self.makers.append(Named("", True, self.alive or self._of_album(), readings))

    def _of_album(self) -> Span | None:
        """The years of 明人尺牘's writers. Those of 宋拓 are only the rubbing's."""
        album = self.within
        is_of_people = album and compiled(f"{DYNASTY}[人賢]").match(album.folded)
        return album.alive if album and is_of_people else None

    def others(self) -> Iterator[Named]:
        """The people who are copied, addressed, portrayed or quoted."""
        folded = self.folded
        taken = {each.name for each in self.makers}
        known = set()
        for start, name in well_known_in(folded):
            end = start + len(name)
            known.add(start)
            if not any(self.text[start:end] in each for each in taken) and _is_name(
                folded, start, end
            ):
                yield Named(self.text[start:end], False)
        if not (self.makers or self.within):
            return
        for reigning in _REIGNING.finditer(folded):
            if (name := self.text[slice(*reigning.span())]) not in taken:
                yield Named(name, False)
        for copied in _COPIED.finditer(folded):
            start, end = copied.span("name")
            if start not in known:
                readings = [self.text[start:stop] for stop in (end, end - 1) if stop - start > 1]
                dynasty = DYNASTIES.get(copied["dynasty"])
                alive = self.alive if copied["to"] else dynasty and dynasty.years
                # A letter is addressed by a courtesy name, which any two characters may be.
                yield Named("", False, alive, tuple(readings[:1] if copied["to"] else readings))


def _is_name(folded: str, start: int, end: int) -> bool:
    """Whether a well-known name in a title stands for the person."""
    if _AFTER_A_PLACE.match(folded, end):
        return False
    is_plain = well_known()[folded[start:end]].is_plain
    if end - start > 2:
        return is_plain
    is_copied = start and folded[start - 1] in fold("仿倣臨摹")
    if not is_plain:
        return bool(is_copied and well_known()[folded[start:end]].is_artist)
    before = _BEFORE_A_NAME.search(folded[max(start - 4, 0) : start]) is not None
    after = _AFTER_A_NAME.match(folded, end) is not None
    # 張照 is also the start of 張照明, so with no word after it the word before must be a verb.
    return bool(is_copied or (before and (after or start)) or (after and end < len(folded)))
