"""Words and signs that make a date open or approximate."""

from catalog.derived.years.patterns import compiled
from catalog.derived.years.spelling import plain

_WORDS = (
    "before|after|since|until|till|by|pre|post|ante|from(?!.* to )|onwards?|present|earlier|later|"
    "or|between|circa|ca|about|around|approx|approximately|probably|possibly|perhaps|um|vers"
)
_HEDGE = compiled(
    rf"(?<![a-z])(?:{_WORDS})(?![a-z])|(?<![a-z.])(?<!b\. )c\.? ?[0-9]|"
    r"(?<![紐條合契])約|[頃或疑?□±<>]|左右|推[定測估]|可能|[早晚]於|[以之][前後降來]|[至迄]今|[幾餘多]年|"
    r"[0-9年月日)](?:[前後](?![期半0-9])|起(?!.*[至到迄]))|"
    # Decades, and unknown digits.
    r"[0-9十〇○零]年代|0'?s(?![a-z])|0er\b|(?<![0-9])[0-9]{1,3}(?:[xu_*]|--|-\])|"
    # A range with one end.
    r"[-~至] ?(?:[)\]]|$|9999)|/(?:\.\.)?$|^(?:[~至迄]|\.\.|-(?:1[89]|20)[0-9]{2}$)"
)


def is_hedged(text: str) -> bool:
    return _HEDGE.search(plain(text)) is not None
