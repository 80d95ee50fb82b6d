"""Drafts `parent`, `within` and `order`: from a column of parents, of levels, or from albums."""

import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

from django.utils.translation import gettext as _

from catalog.content import KNOWN_AS, MOST_LEVELS, ORDER, PARENT, WITHIN
from importers.drafting.guesses import LIKELY, Guess, Guesses, Reason
from importers.drafting.leftovers import shown_by
from importers.drafting.profile import Profile, Table
from importers.drafting.signals import UNKNOWN
from importers.drafting.values import NEARLY_ALL
from importers.rows.values import field_key

_PARENT = re.compile(
    "(?:dc(?:terms)?)?(?:(?:is)?(?:partof|childof|memberof|pageof)|parent|belongsto|compoundobject)"
    "(?:object|record|item|unit)?(?:id|identifier|key|no|number|ref|code|pid|uuid)?"
    "|(?:上層|上级|上級|上一層|上位|父層?|母[件體]?|親|所屬|隸屬|主件)"
    "(?:紀錄|記錄|資料|物件|文物|藏品|作品|檔案|層級|項目)?(?:編號|编号|番号|識別[碼號]|代[碼號]|登錄號|典藏號|id)?"
).fullmatch
_ORDER = re.compile(
    "(?:part|child|page|sort|display)?(?:order|sequence|seq|position)|page(?:no|number)?"
    "|頁[次碼序]|開次|[排順次]序|排列順序"
).fullmatch
_NAME = "(?:名稱|名称|題名|標題|名|name|title)?"
# From the outermost in.
_LEVELS = [
    re.compile(f"(?:所屬|隸屬)?(?:{each}){_NAME}").fullmatch
    for each in (
        "全宗|檔案群|文書群|fonds|recordgroup",
        "[副子]全宗|subfonds|subgroup",
        "(?:全宗|檔案)?系列|series",
        "[副子次]系列|subseries",
        "宗",
        "案(?=名)",
        "案卷|卷宗|卷(?=名|題)|簿冊|冊(?=名)|folder(?=name|title)|file(?=title)|album",
    )
]
# Alone, such a heading may give a book's volume. It names a level only beside another that does.
_BARE_LEVELS = {"案": "案名", "卷": "卷名"}
_NO_PARENT = ("0", "-1", "root")
_PATH_MARKS = ("/", "／", ">", "＞")
# A slash between numbers is part of a date or a span, such as 1920/1930.
_SPAN = re.compile(r"(?<=[\d年月])\s*[/／]\s*(?=\d)")
# These may well equal a whole's title, and still be the part's own.
_OWN_ROLES = ("creator", "contributor", "publisher", "identifier", "date", "coverage", "internal")
# An album's title ends in its mounting, and a leaf's goes on from there.
_ALBUM = r"^(.+?\s(?:冊頁|冊|成扇|卷|軸))\s+\S"
_MOSTLY, _FEWEST_PARTS, _ROWS_TRIED = 0.7, 2, 2000


class Parents(NamedTuple):
    """A column that names other rows, and the one that it names them by."""

    field: Guess
    by: Guess
    # Whether some rows name themselves, as the wholes in some databases do.
    has_own_numbers: bool

    @property
    def source(self) -> str | Table:
        column = self.field.column
        if none := [
            each for each in _NO_PARENT if each in set(column.values) - set(self.by.column.values)
        ]:
            return {"field": column.name, "only_if": {"field": column.name, "is_not": none}}
        return self.field.field.placeholder


def parents_in(guesses: Guesses) -> Parents | None:
    """A heading must name a parent, and most of its values must be other rows' numbers."""
    usable = [e for e in guesses if e.column.given and e.field.fits_a_template]
    unique = [each for each in usable if each.column.distinct >= each.column.given * NEARLY_ALL]
    for guess in (e for e in usable if _PARENT(_bare(e)) and not e.column.repeated):
        named, column = guess.column.by_row(), guess.column
        roots = sum(n for v, n in zip(column.values, column.counts, strict=True) if v in _NO_PARENT)
        for by in (each for each in unique if each is not guess):
            numbers = by.column.by_row()
            known = set(numbers.values())
            own = sum(numbers.get(row) == each for row, each in named.items())
            found = sum(each in known for each in named.values()) - own
            if found and found >= (len(named) - own - roots) * _MOSTLY:
                return Parents(guess, by, own > 0)
    return None


def drop_wholes_titles(guesses: Guesses, parents: Parents, title: Guess) -> None:
    """A column that repeats a whole's title would still show it once the whole is withdrawn."""
    rows = {number: row for row, number in parents.by.column.by_row().items()}
    named, titles = parents.field.column.by_row(), title.column.by_row()
    above = {row: rows[each] for row, each in named.items() if rows.get(each, row) != row}

    def is_copied(row: int, value: int) -> bool:
        for _level in range(MOST_LEVELS):
            if (row := above.get(row, -1)) < 0:
                break
            if titles.get(row) == value:
                return True
        return False

    for guess in (e for e in guesses if e is not title and e.role not in _OWN_ROLES):
        given = guess.column.by_row().items()
        tried = islice(((r, v) for r, v in given if v != titles.get(r)), _ROWS_TRIED)
        copies = [is_copied(row, value) for row, value in tried]
        if sum(copies) > len(copies) * _MOSTLY:
            guess.recast("duplicate", Reason(LIKELY, _("It repeats the title of the whole.")))


def recognise_levels(guesses: Guesses, title: Guess | None) -> None:
    """A column that names a level is neither unknown, nor about something else."""
    for guess in _levels(guesses):
        if guess.role in (UNKNOWN, "other-subject") and guess is not title:
            guess.label = guess.heading.steps[-1]
            guess.recast("relation", Reason(LIKELY, _("It names a level of the collection.")))


def parts_table(
    guesses: Guesses, parents: Parents | None, title: Guess | None, tables: Table, profile: Profile
) -> Table:
    """The keys of [record] that place a record in its collection. `tables` has all the others."""
    # A level's name is public, so it comes only from a field that every record shows.
    open_rules = [rule for rule in tables["rule"] if not rule.keys() & {"only_if", "extract"}]
    shown = Guesses(each for each in guesses if field_key(each.name) in shown_by(open_rules))
    record: Table = {}
    if parents:
        record[PARENT] = parents.source
        if parents.has_own_numbers or tables["record"]["key"] != parents.by.field.placeholder:
            record[KNOWN_AS] = parents.by.field.placeholder
        orders = (e for e in guesses if _ORDER(_bare(e)) and "numbers" in e.findings)
        if order := next(orders, None):
            record[ORDER] = order.field.placeholder
    elif title:
        record |= _numbered_albums(guesses, title, profile)
    if levels := _within([e for e in _levels(shown) if e is not title], profile):
        record[WITHIN] = levels
    elif not record and title and title in shown:
        record |= _titled_albums(title, profile)
    return record


def _bare(guess: Guess) -> str:
    return re.sub(r"[\W_]", "", guess.column.heading.rpartition("/")[2].lower())


def _levels(guesses: Guesses) -> list[Guess]:
    """For each level, the first column of names that rows share."""
    shared = [
        each
        for each in guesses
        if each.column.distinct < each.column.given and not each.column.repeated
        if "numbers" not in each.findings and each.field.fits_a_template and not each.parent
    ]
    names = [(each, _bare(each)) for each in shared]
    if any(level(name) for level in _LEVELS for _guess, name in names):
        names += [(each, _BARE_LEVELS[name]) for each, name in names if name in _BARE_LEVELS]
    found = (next((each for each, name in names if level(name)), None) for level in _LEVELS)
    return list(filter(None, found))


def _within(levels: list[Guess], profile: Profile) -> list[str | Table]:
    """A column may hold a whole path, which may open with the level before it."""
    rows = [dict(each.cells) for each in profile.trial_rows]
    sources: list[str | Table] = []
    for at, level in enumerate(levels):
        given = [row for row in rows if row.get(level.name)]
        paths = [_SPAN.sub("", row[level.name]) for row in given]
        marks = (m for m in _PATH_MARKS if sum(m in each for each in paths) > len(paths) * _MOSTLY)
        if not (mark := next(marks, "")):
            sources.append(level.field.placeholder)
            continue
        outer = levels[at - 1].name if at else ""
        repeats = sum(row[level.name].split(mark)[0].strip() == row.get(outer) for row in given)
        rest = {"extract": f"^[^{mark}]*{mark}(.*)"} if repeats > len(given) * _MOSTLY else {}
        sources.append({"field": level.name, **rest, "split": [mark]})
    return sources


def _numbered_albums(guesses: Guesses, title: Guess, profile: Profile) -> Table:
    for numbering, count in profile.numberings:
        guess = guesses.named(numbering.number)
        if guess and guess.role == "identifier" and numbering.title == title.name:
            numbers = [dict(row.cells).get(guess.name, "") for row in profile.trial_rows]
            parts = [
                n
                for n in numbers
                if re.search(numbering.part, n) and not re.search(numbering.whole, n)
            ]
            if count >= max(_FEWEST_PARTS, len(parts) * _MOSTLY) and guess.field.fits_a_template:
                return {
                    PARENT: {"field": guess.name, "extract": numbering.part},
                    KNOWN_AS: {"field": guess.name, "extract": numbering.whole},
                    ORDER: guess.field.placeholder,
                }
    return {}


def _titled_albums(title: Guess, profile: Profile) -> Table:
    """Where no number ties leaves to an album's record, the title that they share is a level."""
    titles = {
        *title.column.values,
        *(dict(e.cells).get(title.name, "") for e in profile.trial_rows),
    }
    albums = Counter(found[1] for each in titles if (found := re.search(_ALBUM, each)))
    is_shared = max(albums.values(), default=0) >= _FEWEST_PARTS
    return {WITHIN: {"field": title.name, "extract": _ALBUM}} if is_shared else {}
