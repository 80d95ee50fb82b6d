"""How the text of PDFs and transcripts is indexed, and how a phrase is found in it.

A long document has each common character thousands of times, so its terms are pairs: 青花瓷 is
青, 青花, 花瓷 and 瓷. A Latin word is a term by itself.
"""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, groupby, pairwise, starmap
from operator import add

from catalog.files.media.passages import Passage
from catalog.files.media.text import Text
from catalog.support.bulk import chunks
from catalog.text.tokens import LINE_END, is_word, token_text

# What a broad search gives a record that needs its text to match: less than any other match.
TEXT_POINTS = 0.001

# A list of all a long text's tokens would take forty times its memory.
_SOME_TOKENS = re.compile(r".{1,200000}\S*", re.DOTALL)
_TERMS_AT_ONCE = 50_000

_is_word = lru_cache(maxsize=65536)(is_word)


def joined(passages: Iterable[Passage]) -> str:
    """A file's text as it is searched. A phrase may run on into the next page or caption."""
    return "\n".join(passage.text for passage in passages)


def indexed_text(texts: Iterable[Text]) -> str:
    """The terms of a record's texts, with spaces between them. Each text starts with LINE_END."""
    terms = _terms(chain.from_iterable(_token_lists(texts)))
    return " ".join(map(" ".join, chunks(terms, _TERMS_AT_ONCE)))


def phrase_terms(tokens: tuple[str, ...], prefix: bool) -> tuple[tuple[str, ...], bool]:
    """The terms that follow each other where the phrase is, and whether the last is a start."""
    if len(tokens) == 1:
        return tokens, prefix or not is_word(tokens[0])
    # A run of characters at either end may go on in the text.
    terms = tuple(_terms(tokens))
    return terms[not is_word(tokens[0]) : len(terms) - (not is_word(tokens[-1]))], prefix


def _token_lists(texts: Iterable[Text]) -> Iterator[list[str]]:
    for text in texts:
        yield [LINE_END]
        for some in _SOME_TOKENS.finditer(token_text(joined(text.passages()))):
            yield some[0].split()


def _terms(tokens: Iterable[str]) -> Iterator[str]:
    return chain.from_iterable(
        run if are_words else starmap(add, pairwise(chain([""], run, [""])))
        for are_words, run in groupby(tokens, _is_word)
    )
