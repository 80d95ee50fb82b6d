import lxml.html
import pytest

from catalog.pages.plain_text import paragraphs


def test_paragraphs_and_line_breaks():
    assert paragraphs("甲\n乙\n \n\n丙") == "<p>甲<br>乙</p>\n<p>丙</p>"
    assert paragraphs("") == ""


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("詳見https://example.org/a?b=1&c=2的說明。", ["https://example.org/a?b=1&c=2"]),
        ("請到https://example.org/查詢", ["https://example.org/"]),
        ("見 https://example.org/wiki/故宮，謝謝", ["https://example.org/wiki/故宮"]),
        ("https://example.org/wiki/1895年_(臺北)", ["https://example.org/wiki/1895年_(臺北)"]),
        ("(see http://example.org/a_(b)).", ["http://example.org/a_(b)"]),
        ("http://a.example、http://b.example", ["http://a.example", "http://b.example"]),
        ('https://example.org/"onclick="x <b>粗</b> &amp;', ["https://example.org/"]),
        ("javascript:alert(1) www.example.org a@example.org http://", []),
    ],
)
def test_only_web_addresses_become_links_and_the_text_stays(text, links):
    page = lxml.html.fromstring(paragraphs(text))
    assert page.text_content() == text
    assert page.xpath("//a/@href") == links
    assert {each.tag for each in page.iter()} <= {"p", "a"}
