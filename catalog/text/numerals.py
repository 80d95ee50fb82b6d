"""Reads numbers in Arabic or Chinese numerals."""

from functools import lru_cache

CHINESE_DIGITS = "〇○零一二三四五六七八九"
_NUMERALS = f"{CHINESE_DIGITS}十百千廿卄卅卌"
NUMBER = rf"(?:(?<![0-9])[0-9]{{1,4}}(?![0-9])|(?<![{_NUMERALS}])[{_NUMERALS}]{{1,7}}+)"
MONTH_AND_DAY = r"(?:0[1-9]|1[0-2])(?:[0-2][0-9]|3[01])"

_SPELT_OUT = str.maketrans(
    {"廿": "二十", "卄": "二十", "卅": "三十", "卌": "四十", "○": "零", "两": "二", "〇": "零"}
)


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
