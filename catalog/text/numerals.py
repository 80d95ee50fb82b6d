"""Reads numbers in figures and in Chinese numerals, and writes them the other way: 12 and 十二."""

import re
from functools import lru_cache
from itertools import islice, product

CHINESE_DIGITS = "〇○零一二三四五六七八九"
_NUMERALS = f"{CHINESE_DIGITS}十百千廿卄卅卌"
NUMBER = rf"(?:(?<![0-9])[0-9]{{1,4}}(?![0-9])|(?<![{_NUMERALS}])[{_NUMERALS}]{{1,7}}+)"
MONTH_AND_DAY = r"(?:0[1-9]|1[0-2])(?:[0-2][0-9]|3[01])"

_SPELT_OUT = str.maketrans(
    {"廿": "二十", "卄": "二十", "卅": "三十", "卌": "四十", "○": "零", "两": "二", "〇": "零"}
)

_NUMBER = re.compile(f"({NUMBER})")
_DIGITS = "〇一二三四五六七八九"
_ZEROS = "〇○零"
_TENS = (("二十", "廿"), ("三十", "卅"))
_MOST_RESPELLINGS = 6


@lru_cache(maxsize=1024)
def number(text: str) -> int:
    """The value of the numerals, or 0 if they make no number."""
    if text.isascii():
        return int(text)
    if text in ("元", "正"):
        return 1
    # Imported here, since it takes longer to load than most commands take to run.
    from cn2an import cn2an

    try:
        return int(cn2an(text.translate(_SPELT_OUT), "normal"))
    except (ValueError, KeyError):
        return 0


def respelt(text: str) -> list[str]:
    """The text with its numbers written in the other ways."""
    parts = _NUMBER.split(text)
    ways = [_ways(part) if place % 2 else [part] for place, part in enumerate(parts)]
    # One way throughout comes first, as catalogues write: 3月5日, 三月五日.
    alike = ([each[min(n, len(each) - 1)] for each in ways] for n in range(max(map(len, ways))))
    found = dict.fromkeys(map("".join, (*alike, *islice(product(*ways), _MOST_RESPELLINGS))))
    return [each for each in found if each != text][:_MOST_RESPELLINGS]


def _ways(numeral: str) -> list[str]:
    value = _value(numeral)
    if not value or numeral.startswith("0"):
        return [numeral]
    by_digit = "".join(_DIGITS[int(digit)] for digit in str(value))
    ways = [str(value)]
    if value < 1000 or value % 100 == 0:
        spelt = _spelt(value)
        ways += [spelt, *(spelt.replace(*pair) for pair in _TENS if value < 100)]
    if value >= 100:
        ways += [by_digit.replace("〇", zero) for zero in _ZEROS]
    return list(dict.fromkeys(ways))


def _value(numeral: str) -> int:
    digits = re.sub(f"[{_ZEROS}]", "〇", numeral)
    if set(digits) <= set(_DIGITS):
        return int("".join(str(_DIGITS.index(each)) for each in digits))
    # Alone, these are seldom numbers: 百合, 千手.
    return 0 if numeral in ("百", "千") else number(numeral)


def _spelt(value: int) -> str:
    # Imported here, since it is slow to load.
    from cn2an import an2cn

    return str(an2cn(value))
