"""The checks of the text inside a PDF or a transcript."""

import pytest

from catalog.content import Content
from catalog.files.media.cleaning import tidy, unwrapped
from catalog.files.media.text import searched_texts
from importers.checks.inside import bare, is_a_scan, numbers_in
from tests.texts import with_cues, with_pages


def pdf(*pages):
    (text,) = searched_texts(with_pages(Content(()), *(unwrapped(tidy(each)) for each in pages)))
    return text


@pytest.mark.parametrize(
    ("pages", "number"),
    [
        (["身分證字號B12345\n6780"], "B123456780"),
        (["ID A123\n456789"], "A123456789"),
        (["林先生 A123\n456789 臺南"], "A123456789"),
        (["統一編號：F131104093"], "F131104093"),
        (["身分證 a123456789"], "A123456789"),
        (["身分證字號 Ａ 123456789"], "A123456789"),
        (["身分證 B123-456-780"], "B123456780"),
        (["手機 0912 - 345 - 678"], "0912345678"),
        (["我的手機是0935", "123456"], "0935123456"),
        (["請打 0935\n- 1 -", "123456 找我"], "0935123456"),
    ],
)
def test_a_number_is_found_however_it_is_laid_out(pages, number):
    assert [(bare(each), at) for each, at in numbers_in(pdf(*pages)).items()] == [(number, "1")]


def test_a_number_is_found_across_cues():
    (text,) = searched_texts(with_cues(Content(()), {61: "我的手機是0935", 63: "123456"}))
    assert numbers_in(text) == {"0935 123456": "1:01"}


@pytest.mark.parametrize(
    "page",
    [
        "身分證 A123456788",
        "統一編號 09123456",
        "登錄號 F131104093",
        "表 A 123 456 789",
        "電話 02-2345-6789",
    ],
)
def test_other_numbers_raise_no_alarm(page):
    assert numbers_in(pdf(page, page)) == {}


@pytest.mark.parametrize("stamp", ["{}", "第 {} 頁", "Page {} of 50", "Scanned by CamScanner {}"])
def test_page_numbers_and_stamps_are_no_text(stamp):
    pages = [stamp.format(number) for number in range(1, 51)]
    assert is_a_scan(pdf(*pages), 50)
    assert is_a_scan(pdf("封面", *pages), 51)
    assert not is_a_scan(pdf("封面", "目次", *pages[:3]), 5)
