"""Writes a spreadsheet's numbers and dates as text, keeping what their format adds."""

import datetime as dt
import re
from decimal import Decimal
from functools import lru_cache

_token = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|(.)', re.DOTALL)
_DIGIT, _OPTIONAL_DIGIT, _POINT, _PERCENT = "\1", "\2", "\3", "\4"
_CODES = {"0": _DIGIT, "#": _OPTIONAL_DIGIT, ".": _POINT, "%": _PERCENT, ",": ""}
_era_year = re.compile(r"[^0#?@]*(?:e|r|bb)[^0#?@]*").fullmatch
# Typing 3/20 stores that day of the current year. A year before Excel's must have been typed.
_FIRST_TYPED_YEAR = 1985
_HALF_SECOND = dt.timedelta(milliseconds=500)


def cell_text(value: object, number_format: str = "") -> str:
    match value:
        case None:
            return ""
        case bool():
            return "TRUE" if value else "FALSE"
        case int() | float():
            return _number(value, _pattern(number_format))
        case dt.datetime():
            return _moment(value + _HALF_SECOND, number_format)
        case dt.date():
            return _moment(dt.datetime.combine(value, dt.time()), number_format)
        case dt.timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
        case dt.time():
            return value.isoformat("seconds")
    return str(value)


def plain_number(value: float) -> str:
    """Writes a number without an exponent, and to a spreadsheet's fifteen digits at most."""
    if isinstance(value, int) or (value.is_integer() and abs(value) < 2**53):
        return str(int(value))
    return format(Decimal(f"{value:.15g}"), "f")


def has_era_year(number_format: str) -> bool:
    """Whether the format shows a year of an era, such as the Republic's: `[$-404]e"年"`."""
    return _era_year(_codes(number_format).partition(";")[0]) is not None


@lru_cache(maxsize=512)
def _codes(number_format: str) -> str:
    """The format's own codes in lower case, without its quoted text, colours and locale."""
    codes = "".join(match[4] or "" for match in _token.finditer(number_format))
    return codes.lower().replace("general", "0").replace("standard", "0")


def _moment(moment: dt.datetime, number_format: str) -> str:
    if moment.hour or moment.minute or moment.second:
        return moment.isoformat(" ", "seconds")
    date = moment.date().isoformat()
    codes = _codes(number_format)
    if has_era_year(number_format):
        return date if "d" in codes else date[:7] if "m" in codes else date[:4]
    lacks_year = "y" not in codes and "m" in codes and "d" in codes
    if lacks_year and (moment.year >= _FIRST_TYPED_YEAR or "月" in number_format):
        return f"{moment.month}月{moment.day}日"
    # Typing 1935/10 stores the first of the month, a day that nobody catalogued.
    if "y" in codes and "d" not in codes and moment.day == 1:
        return date[:4] if "m" not in codes and moment.month == 1 else date[:7]
    return date


@lru_cache(maxsize=512)
def _pattern(number_format: str) -> str:
    """The format for positive numbers as literal text and place marks; "" if it adds nothing."""
    pattern = ""
    for match in _token.finditer(number_format):
        code = match[4]
        if code == ";":
            break
        if code is None:
            pattern += match[1] or match[2] or match[3] or ""
        elif code in "Ee?@":
            return ""
        else:
            pattern += _CODES.get(code, code)
    return pattern if _DIGIT in pattern or _OPTIONAL_DIGIT in pattern else ""


def _number(value: float, pattern: str) -> str:
    """Pads and adds text as the format does, but never rounds a digit away."""
    if not pattern:
        return plain_number(value)
    whole, _, fraction = plain_number(abs(value) * (100 if _PERCENT in pattern else 1)).partition(
        "."
    )
    before, point, after = pattern.replace(_PERCENT, "%").partition(_POINT)
    if not point:
        end = max(before.rfind(_DIGIT), before.rfind(_OPTIONAL_DIGIT)) + 1
        before, after = before[:end], before[end:]
    fraction = fraction.ljust(after.count(_DIGIT), "0")
    suffix = re.sub(f"[{_DIGIT}{_OPTIONAL_DIGIT}{_POINT}]", "", after)
    sign = "-" if value < 0 else ""
    return sign + _filled_in(before, whole) + (f".{fraction}" if fraction else "") + suffix


def _filled_in(pattern: str, digits: str) -> str:
    """Puts digits in a pattern's places, from the right. The first place takes any left over."""
    places = pattern.count(_DIGIT) + pattern.count(_OPTIONAL_DIGIT)
    if not places:
        return pattern + digits
    text = ""
    for mark in reversed(pattern):
        if mark in (_DIGIT, _OPTIONAL_DIGIT):
            places -= 1
            digits, taken = (digits[:-1], digits[-1:]) if places else ("", digits)
            mark = taken or ("0" if mark == _DIGIT else "")
        text = mark + text
    return text
