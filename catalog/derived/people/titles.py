"""Reads the people in a title, such as the maker and the model in 清陳書仿王蒙夏日山居圖.

Museums write a dynasty, a name and a word for the work. Nothing marks where the name ends, so it
is a well-known one, or else the two or three characters before that word.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from catalog.derived.people import title_words as words
from catalog.derived.people.bylines import DYNASTIES
from catalog.derived.people.known import is_nobody, well_known, well_known_at, well_known_in
from catalog.derived.years.chronology import REIGNS
from catalog.derived.years.spans import Span
from catalog.text.folding import fold, fold_in_place

# The rest of a title is not read.
LONGEST_TITLE = 200
_LONGEST_LIST = 8
# Enough for the kind of work, and its number in brackets.
_ENDING = 12
_LAST_EARLY_YEAR = 589
_OLD_LETTER, _PICTURE, _MING_ZHENG = ("帖", fold("書")), fold("圖"), fold("明鄭")


class Named(NamedTuple):
    """A name in a title. `readings` are what else it may be, and `name` is empty if in doubt."""

    name: str
    is_maker: bool
    alive: Span | None = None
    readings: tuple[str, ...] = ()


@lru_cache(maxsize=4096)
def people_in_title(title: str) -> tuple[Named, ...]:
    """The makers that a title names, and then the other people in it."""
    folded = fold_in_place(title)
    if not words.OF_ANY_WORK.search(folded) and not next(well_known_in(folded), None):
        return ()
    is_art = bool(words.MOUNTED.search(folded) or words.ART_ENDING.search(folded[-_ENDING:]))
    cut = words.BEFORE_LEAF.search(folded) if is_art else None
    end = cut.start() if cut else len(title)
    whole = _Part(title[:end], folded[:end], is_art)
    if not cut:
        if words.STUDY.search(folded):
            whole.makers.clear()
        elif whole.makers and words.BY_SEVERAL.search(folded):
            whole.read_other_makers()
        return (*whole.makers, *whole.others())
    leaf = _Part(title[cut.end() :], folded[cut.end() :], is_art, album=whole)
    if whole.makers and not leaf.is_by_another_hand(whole):
        leaf.makers.clear()
    if not leaf.makers:
        return (*whole.makers, *whole.others(), *leaf.others())
    if words.BY_SEVERAL.search(folded):
        leaf.read_other_makers()
    return (*leaf.makers, *leaf.others())


class _Part:
    """A whole title, or an album's or a leaf's part of one, with the makers that open it."""

    def __init__(self, text: str, folded: str, is_art: bool, album: "_Part | None" = None) -> None:
        self.text, self.folded, self.is_art, self.album = text, folded, is_art, album
        self.makers: list[Named] = []
        # The years of the dynasty that opens it, and where its makers' names end.
        self.alive: Span | None = None
        self.end = 0
        self._read_makers()

    def _read_makers(self) -> None:
        folded = self.folded
        opening = words.OPENING.match(folded)
        assert opening
        dynasty, first, start = opening["dynasty"], opening.start("dynasty"), opening.end()
        if not dynasty:
            self._read_from(start)
            return
        if dynasty == _MING_ZHENG and start == first + 2:
            # 明鄭重 is the Ming's 鄭重.
            dynasty, start = "明", first + 1
        self.alive = DYNASTIES[dynasty].years
        if ruler := words.RULER.match(folded, start):
            self._read_ruler(first if dynasty[-1] == "魏" else start - 1, ruler.end())
        elif well_known_at(folded, start):
            self._read_from(start)
        elif start == first + 1 and self._is_a_surname(first):
            self.alive = None
            self._read_from(first)
        elif not words.TWO_DYNASTIES.match(folded, first):
            self._read_from(start)

    def _is_a_surname(self, at: int) -> bool:
        """Whether the dynasty here only begins a name, as in 唐寅 and 宋美齡."""
        folded = self.folded
        if well_known_at(folded, at):
            return True
        if (
            not words.SURNAME.match(folded, at)
            or words.TWO_DYNASTIES.match(folded, at)
            or words.OFFICE.match(folded, at + 1)
            or words.NO_NAME.match(folded[at + 1 : at + 4])
        ):
            return False
        if words.WORK.match(folded, at + 2):
            return True
        # The other dynasties' names are far more often surnames, except in books of old letters.
        if folded[at] not in "唐宋元" and not (self.album and folded.endswith(_OLD_LETTER)):
            return True
        follower = words.SURNAME if self.is_art else words.PLAIN_SURNAME
        return folded[at] != "元" and not follower.match(folded, at + 1)

    def _read_ruler(self, start: int, end: int) -> None:
        rest = self.folded[end:].lstrip()
        if rest[:2] in REIGNS and not rest.endswith("帖"):
            return
        is_own = _PICTURE not in rest or words.PAINTING_RULER.match(self.folded, start)
        if (self.is_art and is_own) or words.WORK.match(self.folded, end):
            self._take(start, end)
        else:
            self._take_known(start)

    def _read_from(self, start: int) -> None:
        folded = self.folded
        if (monk := words.MONK.match(folded, start)) and well_known_at(folded, monk.end()):
            start = monk.end()
        if reigning := words.REIGNING.match(folded, start):
            # An emperor ordered his ink and his bowls, but wrote his poems.
            if self.is_art or not reigning["ordered"]:
                self._take(*reigning.span())
        elif self._take_known(start):
            if self.makers and not folded.endswith(_OLD_LETTER):
                self._read_list(self.end)
        elif self.alive and self.is_art and (office := self._office_at(start)):
            self._take(*office)
        elif self.alive or self.is_art or words.PLAIN_SURNAME.match(folded, start):
            opening = folded[start : start + 3]
            if not words.NO_NAME.match(opening) and opening[:2] not in REIGNS:
                self._read_unknown(start)

    def _office_at(self, start: int) -> tuple[int, int] | None:
        """Where the name after an office is: nowhere if its ends are unclear. None if no office."""
        office = words.OFFICE.match(self.folded, start)
        # The office in 宋韓絳致侍郎尺牘 is the addressee's.
        if not office or any(words.MAYBE_WORK.match(self.folded, start + n) for n in (2, 3)):
            return None
        return None if fold("致") in office[0] else office.span("name")

    def _take_known(self, start: int) -> bool:
        """Takes a well-known name here for the maker, if it is one. False if there is none."""
        if not (name := well_known_at(self.folded, start)):
            return False
        famous, end = well_known()[name], start + len(name)
        has_work = words.WORK.match(self.folded, end) is not None
        if len(name) == 2 and not has_work and self._runs_on(end):
            return False
        if not (famous.is_plain or has_work or (self.is_art and (self.alive or self.album))):
            return False
        # A picture that opens with a poet's or a general's name is of them.
        is_picture = _PICTURE in self.folded
        if famous.is_artist:
            is_maker = self.is_art or is_picture or self.alive is not None
        else:
            # With no dynasty or album, 杜甫詩一首 is more likely somebody's copy.
            is_own = self.is_art and (self.alive or self.album)
            is_maker = bool(is_own) and not is_picture and "碑" not in self.folded
        if has_work or is_maker:
            self._take(start, end)
        return True

    def _runs_on(self, end: int) -> bool:
        """Whether a well-known name is only the start of another: 王震 in 王震宇畫."""
        if words.MAYBE_WORK.match(self.folded, end) or self.folded.endswith("帖"):
            return self.folded[end : end + 1] == "之"
        return words.WORK.match(self.folded, end + 1) is not None

    def _read_unknown(self, start: int) -> None:
        folded = self.folded
        if words.TWO_SURNAMES.match(folded, start):
            return
        surname = words.SURNAME.match(folded, start)
        first = surname.end() if surname else start + 1
        ends = [end for end in (first + 1, first + 2) if _may_be_a_name(folded, start, end)]
        worked = [end for end in ends if words.WORK.match(folded, end)]
        surely = (end for end in worked if words.SURELY_WORK.match(folded, end))
        sure = next(surely, worked[0] if worked else 0)
        if not surname:
            # A Manchu's or a monk's name.
            is_name = sure and not words.NOT_IN_A_BARE_NAME.search(folded, start, sure)
            if is_name and self.is_art and (self.alive or self._is_in_the_album(start, sure)):
                self._take(start, sure)
        elif self.is_art and self.alive and self.alive[1] <= _LAST_EARLY_YEAR:
            early = words.EARLY_NAME.match(folded, start)
            if not words.PRINCE.match(folded, start):
                self._take(start, early.end() if early else sure)
        else:
            self._read_after_surname(start, ends, sure)

    def _read_after_surname(self, start: int, ends: list[int], sure: int) -> None:
        """`ends` are where the name may end, and `sure` the one that a word for a work follows."""
        folded = self.folded
        is_plain = words.PLAIN_SURNAME.match(folded, start) is not None
        likely = next((end for end in ends if words.MAYBE_WORK.match(folded, end)), 0)
        if sure and not (0 < likely < sure and words.ADDRESSING.match(folded, likely)):
            is_long = sure - start > 2 and is_plain
            # 黃山畫冊 has no maker, but only a maker stands before 行書, or 攝 and a person.
            is_credit = words.SURELY_WORK.match(folded, sure) or well_known_at(folded, sure + 1)
            is_art = self.is_art and (self.alive or self.album or is_long or is_credit)
            if not (is_plain or self.album) and words.PICTURE_BOOK.match(folded, sure):
                self._offer(start, [sure])
            elif is_art or (self.alive and is_plain) or (is_long and is_credit):
                is_open = sure + 1 in ends and words.SCRIPT_OR_NAME.match(folded, sure)
                self._take(start, sure, (self.text[start : sure + 1],) if is_open else ())
            elif is_long or self.is_art:
                self._offer(start, [sure])
        elif self.alive and is_plain and ends[1:] and words.CRAFT.match(folded, ends[1]):
            self._take(start, ends[1])
        elif self.is_art or (self.alive and is_plain and _PICTURE in folded):
            is_expected = self._years() or self._is_in_the_album(start, start + 2)
            is_leaf = self.album and (is_plain or folded.endswith(("函", "札")))
            if likely and (is_expected or is_leaf):
                self._take(start, likely)
            elif not self._read_list(start) and is_expected:
                self._offer(start, ends[::-1])

    def _is_in_the_album(self, start: int, end: int) -> bool:
        return self.album is not None and self.folded[start:end] in self.album.folded[1:]

    def _read_list(self, start: int) -> bool:
        """Takes names that stand in a row before their work: 潘祖蔭王懿榮致…"""
        ends = _ends_of_names(self.folded, start, _LONGEST_LIST)
        for first, end in zip([start, *ends], ends, strict=False):
            self._take(first + (self.folded[first] == "、"), end)
        return bool(ends)

    def read_other_makers(self) -> None:
        """Reads on for a second hand, as on the other side of a fan."""
        folded = self.folded
        for work in words.SECOND_WORK.finditer(folded, self.end + 3):
            end = work.start()
            starts = [start for start in (end - 4, end - 3, end - 2) if start > self.end]
            known = [at for at in starts if len(well_known_at(folded, at)) == end - at]
            surnamed = [at for at in starts if end - at < 4 and words.SURNAME.match(folded, at)]
            plain = [at for at in surnamed[:1] if words.PLAIN_SURNAME.match(folded, at)]
            for start in (known or plain)[:1]:
                is_quoted = words.NO_SECOND_HAND.search(folded, 0, start)
                if not is_quoted and _may_be_a_name(folded, start, end):
                    self.alive = None
                    self._take(start, end)

    def is_by_another_hand(self, album: "_Part") -> bool:
        """Whether this leaf's name is its maker's, in an album that names a maker of its own.
        Otherwise it is the name of the work that the leaf copies."""
        names = [each.name for each in self.makers if each.name]
        if not any(each.name for each in album.makers):
            return bool(names)
        is_colophon = names and words.COLOPHON.match(self.folded, self.end)
        readings = [each.readings[-1] for each in self.makers if each.readings]
        return bool(is_colophon) or any(name in album.text for name in (*names, *readings))

    def _take(self, start: int, end: int, readings: tuple[str, ...] = ()) -> None:
        name = self.text[start:end]
        if name and not words.PORTRAYED.match(self.folded, end) and not is_nobody(name):
            # A colophon may be far later than the rest of its album.
            famous, alive = well_known().get(self.folded[start:end]), self._years()
            is_later = famous and famous.years and alive and famous.years[0] >= alive[1]
            if is_later or (not famous and "跋" in self.folded[end : end + 4]):
                alive = self.alive
            self.makers.append(Named(name, True, alive, readings))
            self.end = end

    def _offer(self, start: int, ends: list[int]) -> None:
        if ends and not any(words.PORTRAYED.match(self.folded, end) for end in ends):
            readings = tuple(self.text[start:end] for end in ends)
            self.makers.append(Named("", True, self._years(), readings))

    def _years(self) -> Span | None:
        """When its maker lived. 明人尺牘 dates its leaves' writers, but 宋拓 only the rubbing."""
        if not self.alive and self.album and words.OF_CONTEMPORARIES.match(self.album.folded):
            return self.album.alive
        return self.alive

    def others(self) -> Iterator[Named]:
        """The people who are copied, addressed, portrayed or quoted."""
        folded = self.folded
        taken = {each.name for each in self.makers}
        known = set()
        for start, name in well_known_in(folded):
            known.add(start)
            written = self.text[start : start + len(name)]
            if not any(written in each for each in taken) and _is_a_person(folded, start, name):
                yield Named(written, False)
        if not (self.makers or self.is_art):
            return
        for reigning in words.REIGNING.finditer(folded):
            if (name := self.text[slice(*reigning.span())]) not in taken:
                yield Named(name, False)
        for copied in words.COPIED_OR_ADDRESSED.finditer(folded):
            start, end = copied.span("name")
            if start in known:
                continue
            if not copied["to"]:
                dynasty = DYNASTIES.get(copied["dynasty"])
                readings = dict.fromkeys((self.text[start:end], self.text[start : start + 2]))
                yield Named("", False, dynasty.years if dynasty else None, tuple(readings))
            elif end - start > 2:
                # Two characters are a courtesy name, which too many people share.
                yield Named("", False, self.alive, (self.text[start:end],))


def _may_be_a_name(folded: str, start: int, end: int) -> bool:
    name = folded[start:end]
    return end <= len(folded) and bool(
        words.LETTERS.fullmatch(name) and not words.NOT_A_NAME.match(name)
    )


def _ends_of_names(folded: str, start: int, most: int) -> list[int]:
    """Where each name of a row ends. Empty unless they lead up to a word for a work."""
    if not most or words.WORK.match(folded, start):
        return []
    start += folded[start : start + 1] == "、"
    if known := well_known_at(folded, start):
        ends = [start + len(known)]
    elif surname := words.PLAIN_SURNAME.match(folded, start):
        ends = [surname.end() + n for n in (2, 1)]
        ends = [end for end in ends if not words.PAINTED.match(folded, end - 1)]
    else:
        return []
    for end in ends:
        if _may_be_a_name(folded, start, end):
            if words.WORK.match(folded, end):
                return [end]
            if rest := _ends_of_names(folded, end, most - 1):
                return [end, *rest]
    return []


def _is_a_person(folded: str, start: int, name: str) -> bool:
    """Whether a well-known name in a title stands for the person."""
    famous, end = well_known()[name], start + len(name)
    before = folded[max(start - 4, 0) : start]
    if words.END_OF_A_PLACE.match(folded, end):
        return False
    if not famous.is_plain:
        return famous.is_artist and words.COPYING.search(before) is not None
    if len(name) > 2 or words.QUOTING.search(before):
        return True
    # Two characters turn up by chance, and 王徐浩 and 李濟深 are other people.
    is_whole = words.END_OF_A_NAME.match(folded, end) and not words.PLAIN_SURNAME.match(before[-1:])
    return bool(is_whole) and len(folded) > 2
