"""How a title's phrases end, which in Chinese says what the thing is: 硯盒 is a box."""

from catalog.derived.patterns import HAN, compiled
from catalog.derived.people.title_words import BEFORE_LEAF
from catalog.text.folding import fold

# Marks an ending whose phrase says nothing of copying or commenting.
ORIGINAL = "="
LONGEST_ENDING = 2
_LONGEST_TITLE = 200

# An inscription, and what comes with the thing or how many there are.
_ASIDE = compiled(
    f"「[^」]*」(?={HAN})|(?<={HAN})「[^」]*」|[ (]附{HAN}+"
    f"|[一二三四五六七八九十]+[對組件套屏幅枚顆方](?!{HAN})"
)
_RUN = compiled(f"{HAN}+")
_DERIVED = compiled("[臨仿倣摹跋註注]|節[錄書]|複製")


def endings_of(title: str) -> list[str]:
    """The last character and the last two of each phrase. A leaf's album does not count."""
    own = BEFORE_LEAF.split(fold(title[:_LONGEST_TITLE]))[-1]
    found: list[str] = []
    for run in _RUN.findall(_ASIDE.sub(" ", own)):
        last = run[-LONGEST_ENDING:]
        found += (run[-1], last) if _DERIVED.search(run) else (run[-1], last, ORIGINAL + last)
    return found
