"""Records of one title and project are a group, which takes one row of a results page."""

from hashlib import blake2b

from catalog.content import Content
from catalog.text.folding import key_of


def title_group(project: int, number: int, content: Content) -> int:
    return group_of_key(project, number, key_of(content.title))


def group_of_key(project: int, number: int, title_key: str) -> int:
    """Under 2**52, so that it survives an engine that counts in floating point."""
    name = f"{project} {title_key or number}"
    return int.from_bytes(blake2b(name.encode(), digest_size=7).digest()) >> 4
