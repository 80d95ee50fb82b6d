"""Each kind of request has threads of its own, so that a crowd of one kind delays no other."""

from typing import NamedTuple

from catalog.support.request_limits import IIIF_PATH, STAFF_PATHS


class Lane(NamedTuple):
    name: str
    threads: int
    # How many may wait for a thread. The next is turned away.
    waiting: int


# As many may wait for a page as may connect.
PAGES = Lane("pages", threads=3, waiting=1000)
SEARCHES = Lane("searches", threads=3, waiting=250)
STAFF = Lane("staff", threads=3, waiting=100)
DOWNLOADS = Lane("downloads", threads=1, waiting=4)
LISTS = Lane("lists", threads=1, waiting=32)
PICTURES = Lane("pictures", threads=3, waiting=250)

# By how a path starts. The first that fits is taken.
_ROUTES = {
    STAFF: STAFF_PATHS,
    DOWNLOADS: ("/search/download.",),
    LISTS: ("/oai", "/sitemap", "/search/facets/"),
    PICTURES: (IIIF_PATH,),
    SEARCHES: ("/search", "/map", "/api/"),
    PAGES: ("/",),
}
LANES = tuple(_ROUTES)


def lane_for(path: str) -> Lane:
    # As Waitress will give it to Django.
    path = "/" + path.lstrip("/")
    return next(lane for lane, starts in _ROUTES.items() if path.startswith(starts))
