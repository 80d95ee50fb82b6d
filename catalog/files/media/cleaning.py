"""Turns text as a page or a caption lays it out into text in which words can be found."""

import re
import unicodedata
from collections.abc import Iterator

# Of one file. docs/limits.md has them.
MOST_PAGES, MOST_PASSAGES, MOST_CHARACTERS, LONGEST_PASSAGE = 5000, 50_000, 5_000_000, 50_000

# A PDF's font often gives a radical's code for the character that has the same shape.
_RADICALS = "⾭青⺎兀⺟母⺠民⻁虎⻄西⻅见⻆角⻉贝⻋车⻑長⻓长⻔门⻗雨⻘青⻙韦⻚页⻛风⻜飞⻝食"
_RADICALS += "⻢马⻣骨⻤鬼⻥鱼⻦鸟⻧卤⻨麦⻩黄⻪黾⻫斉⻬齐⻭歯⻮齿⻯竜⻰龙⻲亀⻳龟"
# Kangxi radicals, compatibility ideographs and ligatures.
_TWINS = (*range(0x2F00, 0x2FD6), *range(0xF900, 0xFB07), *range(0x2F800, 0x2FA1E))
_ORDINARY = {chr(each): unicodedata.normalize("NFKC", chr(each)) for each in _TWINS}
_ORDINARY |= dict(zip(_RADICALS[::2], _RADICALS[1::2], strict=True))
_ODD = re.compile("[\u2e80-\u2fd5\uf900-\ufb06\U0002f800-\U0002fa1d]")
# PDFium puts U+FFFE where a word is hyphenated.
_UNSEEN = re.compile(
    "[\0-\x08\x0e-\x1f\x7f-\x9f\xad\u200b\u202a-\u202e\u2060\ud800-\udfff\ufeff\ufffe\uffff]"
)
# Han, kana, Bopomofo and their punctuation, between which a space divides no words.
_WIDE = "\u2e80-\u2fff\u3001-\u312f\u3400-\u9fff\ufe10-\ufe4f\uff01-\uff65\U00020000-\U0003ffff"
_NO_BREAK = re.compile(rf"(?<=[{_WIDE}])(?: |(?<![。！？])\n)(?=[{_WIDE}])|(?<=\w-)\n")
_WRAP = re.compile(r"(?<![。！？.!?])\n")
# A speaker or a label at the start of a line.
_TURN = re.compile(
    r"^(?=[問答][ ：:]|[^\W\d]\w{0,7}(?:[(（]\w{1,8}[)）])? ?[：:]|【\w{1,8}】)", re.MULTILINE
)
# A search reads on over the end of a line, but not over a mark.
_UNMARKED_TURN = re.compile(rf"(?<=[{_WIDE}])(?<=\w)\n")


def tidy(text: str) -> str:
    """The text in ordinary characters, without empty lines or runs of spaces."""
    text = _ODD.sub(lambda found: _ORDINARY.get(found[0], found[0]), _UNSEEN.sub("", text))
    lines = (" ".join(line.split()) for line in text.splitlines())
    return "\n".join(filter(None, lines))


def unwrapped(tidied: str) -> str:
    """Joins lines unless a sentence or a speaker's turn ends, and takes spaces out of Chinese."""
    turns = _TURN.split(tidied)
    # One alone may be the rest of a wrapped sentence.
    if len(turns) == 2 and not turns[1].startswith(("問：", "答：")):
        turns = [tidied]
    joined = (_WRAP.sub(" ", _NO_BREAK.sub("", each.strip())) for each in turns if each)
    return _UNMARKED_TURN.sub("／", "\n".join(joined))


def pieces(text: str, longest: int = LONGEST_PASSAGE) -> Iterator[str]:
    """Cuts a long text, where it can at the end of a sentence, a line or a word."""
    start = 0
    while len(text) - start > longest:
        low, high = start + longest // 2, start + longest
        ends = (text.rfind(mark, low, high) + 1 for mark in ("。", ". ", "\n", "，", " "))
        end = next(filter(None, ends), high)
        yield text[start:end].strip()
        start = end
    if rest := text[start:].strip():
        yield rest
