"""Records that say where they lie in a collection."""

from dataclasses import replace

from tests.catalogue import content, put


def in_a_collection(title, images=(), **said):
    return replace(content(title=title, images=images), extras=tuple(sorted(said.items())))


def put_an_album(leaves):
    """Gives the numbers by key: "album", and "1" for its first leaf, which is stored last."""
    records = {"album": in_a_collection("花卉冊", within=("書畫", "<b>冊頁</b>"))}
    for n in range(leaves, 0, -1):
        records[str(n)] = in_a_collection(f"花卉冊 第{n}開", parent="album", order=str(n))
    return put(records)
