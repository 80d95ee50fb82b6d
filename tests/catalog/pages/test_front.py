import lxml.html
import pytest

from tests.catalogue import content, put

LINKED = "https://example.org/"


@pytest.mark.parametrize(
    ("count", "address", "shown", "large"),
    [(0, "", 0, 0), (2, "", 2, 0), (8, "", 6, 0), (20, "", 9, 1), (20, LINKED, 12, 0)],
)
def test_pages_lead_with_whole_rows_of_pictures(db, client, count, address, shown, large):
    records = {
        str(n): content(title=f'"><b>{n}', images=[f"{address}{n}.jpg"]) for n in range(count)
    }
    put(records | {"plain": content(title="無圖")})
    for path in ("/", "/projects/museum/"):
        walls = lxml.html.fromstring(client.get(path).text).find_class("wall")
        sources = [source for wall in walls for source in wall.xpath(".//img/@src")]
        assert (len(walls), len(sources)) == (bool(shown), shown)
        assert sum(each.startswith("/") and "thumbnail" not in each for each in sources) == large
        for wall in walls:
            assert wall.xpath(".//@data-title")[0].startswith('"><b>')
            rest = lxml.html.fromstring(client.get(wall.find_class("more")[0].get("href")).text)
            assert len(rest.find_class("tile-title")) == count


def test_the_map_is_a_way_in_once_a_record_has_a_place(db, client):
    def to_the_map(path):
        links = lxml.html.fromstring(client.get(path).text).xpath("//main//a/@href")
        return any(link.startswith("/map") or "view=map" in link for link in links)

    put({"a": content(title="甲")})
    assert (to_the_map("/"), to_the_map("/projects/museum/")) == (False, False)
    put({"b": content(title="乙", coverage="臺南市中西區")})
    assert (to_the_map("/"), to_the_map("/projects/museum/")) == (True, True)
