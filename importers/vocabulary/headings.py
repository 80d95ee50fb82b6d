"""Tells headings from terms, in a table that may or may not have a header."""

import re
from collections.abc import Sequence

from importers.readers import field_key

# These match a `field_key`, which has no spaces or capitals.
_NUMBER = r"[_-]?\(?[\d一二三四五六七八九十a-f]{0,2}\)?"
_ID = r"(?:.*[_/-])?(?:id|no\.?|uri|url)|@key|#|.{0,4}(?:[編编序代][號号碼码]|識別碼)|流水號|項次"
_REMARK = (
    r"備[註注考]|备注|說明|附註|來源|出處|類別|分類|類型|notes?|remarks?|comments?|source|type"
)
_is_id = re.compile(_ID).fullmatch
_is_remark = re.compile(rf"(?:.*/)?(?:{_REMARK}|category|kind)").fullmatch
_is_surely_heading = re.compile(
    r"(?:.{0,3}(?:同義|同义|近義|近义|等同|相關|替代|標準|标准|偏好|權威|檢索|搜尋)[詞词字語][彙語]?"
    r"|主[詞词]|[詞词][彙汇語语條条目]|主要詞|.*_(?:id|name|term)"
    rf"|(?:preferred|main|alt|alternative|other)?_?(?:term|synonym|equivalent)s?){_NUMBER}"
).fullmatch
_may_be_heading = re.compile(
    r"(?:.{0,2}(?:名稱|名称|用語|術語|[別别異异又本原正俗舊今古人地姓學]名|[別别俗舊簡今]稱|[寫說]法)"
    r"|[中英日華臺台客][文語]名?|[詞词字號]|字號|標目|關鍵[字詞]|欄位?|column|field"
    r"|(?:pref|alt|other)?_?(?:name|word|label|variant|keyword|heading)s?|alias(?:es)?"
    rf"|english|chinese|japanese|zh|en|ja|from|to|old|new){_NUMBER}"
).fullmatch
_is_name = re.compile(r".*(?:名|名稱|標目|name|heading)").fullmatch


def is_name(heading: str) -> bool:
    return bool(_is_name(field_key(heading)))


def is_id(heading: str) -> bool:
    return bool(_is_id(field_key(heading)))


def holds_terms(heading: str) -> bool:
    return not is_id(heading) and not _is_remark(field_key(heading))


def is_header(cells: Sequence[str]) -> bool:
    keys = [field_key(cell) for cell in cells]
    stems = {key.rstrip("0123456789") for key in keys}
    is_numbered = len(stems) == 1 and [key[-1:] for key in keys[:2]] == ["1", "2"]
    return (
        is_numbered
        or any(map(_is_surely_heading, keys))
        or all(_may_be_heading(key) or not holds_terms(key) for key in keys)
    )
