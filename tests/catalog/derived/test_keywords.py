import pytest

from catalog.derived.keywords import keywords

pytestmark = pytest.mark.standalone


@pytest.mark.parametrize(
    "heading",
    [
        "Bierring, Walter L., 1868-1961",
        "Bierring, Walter L. (Walter Lawrence), 1868-1961",
        "King, Martin Luther, Jr., 1929-1968",
        "Elizabeth I, Queen of England, 1533-1603",
        "Scopes, John Thomas",
        "Sun, Yat-sen",
        "Wang, Ming",
        "Painting, Chinese",
        "World War, 1939-1945",
        "Madhva, 13th cent.",
        "Trials, litigation, etc.",
        "Buddhism--Essence, genius, nature",
        "Priests, Buddhist--India",
        "蘇軾, 1037-1101",
        "蘇軾，1037-1101",
    ],
)
def test_a_heading_is_one_keyword(heading):
    assert keywords("subject", heading) == [heading]
    assert keywords("subject", f"tea; {heading}；茶") == ["tea", heading, "茶"]


@pytest.mark.parametrize(
    "listed",
    [
        ["tea", "porcelain"],
        ["Painting", "Calligraphy"],
        ["Taiwan", "Japan"],
        ["Jade", "Bronze", "Lacquer"],
        ["茶", "瓷器", "1930"],
        ["medicine", "Bierring, Walter L., 1868-1961", "Iowa"],
        ["Mackay, G. L.", "missions", "Tamsui"],
    ],
)
def test_a_list_is_cut_at_its_commas(listed):
    assert keywords("subject", ", ".join(listed)) == listed


def test_dates_stay_with_a_creator():
    assert keywords("creator", "蘇軾，1037-1101，米芾") == ["蘇軾，1037-1101", "米芾"]
