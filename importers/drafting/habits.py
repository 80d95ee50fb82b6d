"""Learns how a column is written: its separators, its placeholders and its calendar."""

import re
from collections import Counter
from collections.abc import Iterable

from django.utils import timezone

from catalog.derived.years.reading import years_in
from importers.drafting import values
from importers.drafting.columns import Column, is_blank
from importers.drafting.guesses import Guess
from importers.drafting.headings import PEOPLE
from importers.drafting.profile import Table

_TEXT_BETWEEN_TAGS = "(?:^|>)([^<>]+)"
_TEXT_IN_BRACKETS = r"\[([^\]]+)\]"
_LISTED = ("subject", "type", "language", *PEOPLE)
# No term has one of these in it. Others may be part of a term: 空間、地域與遷徙.
_PLAIN_SEPARATORS = (";", "；", "|", "｜", "\\", "\n", " / ")
_DOUBTFUL_SEPARATORS = ("、", "，", ",", "／", "/", "\u3000")
_CHINESE_NAME = re.compile("[\u3400-\u9fff]{2,4}").fullmatch
# What databases write for no date.
_NO_DATE = re.compile(r"(?:1900|1970|0001)\D0?1\D0?1(?:[ T].*)?|1899\D12\D3[01].*|9999.*").fullmatch
_ANOTHER_ERA = re.compile("西[元曆暦]|公元|和暦|明治|大正|昭和|平成|令和").search
# Kana, and forms of Han characters that Taiwan does not write.
_NOT_TAIWANS = re.compile("[\u3041-\u30ff号称蔵]").search
_YEAR_LAST = re.compile(r"[0-3]?[0-9]\D\d\d?\D\d\d").fullmatch
_ROC_DATE = re.compile(r"(?:0?[1-9][0-9]|1[0-9]{2})(?:[-/.年].*|[01][0-9][0-3][0-9])?").fullmatch


def tidying(guess: Guess, element: str) -> Table:
    """The options of a rule that give the field's values clean, one to a line."""
    column, is_a_list = guess.column, element in _LISTED
    options: Table = {}
    if unmeant := _unmeant_values(column, element):
        options["only_if"] = {"field": guess.name, "is_not": unmeant}
    if values.holds_markup(column):
        options |= {"extract": _TEXT_BETWEEN_TAGS} | ({} if is_a_list else {"join": " "})
    elif values.holds_bracketed_lists(column):
        options |= {"extract": _TEXT_IN_BRACKETS} | ({} if is_a_list else {"join": "、"})
    if is_a_list and (marks := separators_in(guess)):
        options["split"] = marks
    if element == "date" and values.mostly(column, r"[0-9/-]{8,10}[ T]00:00(?::00(?:\.0+)?)?Z?"):
        options["extract"] = "^[0-9/-]+"
    return options


def _unmeant_values(column: Column, element: str) -> list[str]:
    """A measurement of 0, or the first day that a database knows."""
    if element == "format" and values.holds_numbers(column):
        return [value for value in column.real_values if not value.strip("0.")]
    if element != "date":
        return []
    commonest = max(column.counts, default=0)
    counted = zip(column.values, column.counts, strict=True)
    return [value for value, count in counted if _NO_DATE(value) and count == commonest > 1]


def separators_in(guess: Guess) -> list[str]:
    given = guess.column.real_values
    plain = [mark for mark in _PLAIN_SEPARATORS if any(mark in value for value in given)]
    # In a class it parts the levels, but in a name it is a letter.
    plain = [mark for mark in plain if mark != "\\" or guess.role not in PEOPLE]
    for mark in plain:
        given = [piece for value in given for piece in value.split(mark)]
    # Several people may have typed a column of names, each in their own way.
    doubtful = _DOUBTFUL_SEPARATORS if guess.role in PEOPLE or not plain else ()
    return plain + [mark for mark in doubtful if _separates(mark, given, guess)]


def _separates(mark: str, given: list[str], guess: Guess) -> bool:
    """Whether the pieces stand alone: names, keywords, or terms that recur in other company."""
    split = [{*filter(None, map(str.strip, value.split(mark)))} for value in given]
    pieces = {piece for each in split if len(each) > 1 for piece in each}
    if not pieces or any(map(str.isdigit, pieces)):
        return False
    if mark == "、" and values.share(guess.column, re.compile("、.*[與及暨]").search) > 0.2:
        return False
    if guess.role in PEOPLE:
        return mark != "\u3000" and sum(map(bool, map(_CHINESE_NAME, pieces))) >= len(pieces) * 0.8
    if guess.heading.has("關鍵字") and mark not in "/／":
        return True
    counts = Counter(piece for each in split for piece in each)
    # A library's heading has commas of its own.
    return mark != "," and sum(counts[piece] > 1 for piece in pieces) * 2 > len(pieces)


def placeholders_in(columns: Iterable[Column]) -> list[str]:
    """The values for [file] `empty`, or none if the default is enough."""
    found = {value for column in columns for value in column.values if is_blank(value)} - {"無"}
    return ["無", *sorted(found)] if found else []


def is_in_roc_years(guess: Guess) -> bool:
    """Whether the dates count their years from 1912, as Taiwan's offices do."""

    def needs_it(value: str) -> bool:
        years = None if years_in(value) or not _ROC_DATE(value) else years_in(value, "roc")
        return years is not None and years[1] <= timezone.now().year + 1 and "年代" not in value

    if "民國" in guess.name or _ANOTHER_ERA(guess.name):
        return not _ANOTHER_ERA(guess.name)
    is_foreign = any(_NOT_TAIWANS(each.name) for each in guess.field.catalogue.fields)
    # 05/06/98 may be any country's, but 104/03/15 is Taiwan's under any heading.
    is_telling = values.share(guess.column, re.compile(r"[01][0-9]{2}[-/.][0-9]").match) > 0
    is_telling |= values.share(guess.column, re.compile("1[01][0-9]").fullmatch) > 0.5
    is_taiwanese = is_telling or (guess.heading.is_chinese and not is_foreign)
    ends_in_years = values.share(guess.column, _YEAR_LAST) == 1
    return is_taiwanese and not ends_in_years and values.share(guess.column, needs_it) > 0.5
