"""What a rights line says of the licences that it names, and what it forbids in its own words.

In doubt it grants nothing: a missed licence costs a reader less than a wrong one.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from catalog.content import Line
from catalog.records.licence_kinds import Condition, Licence
from catalog.records.licence_names import NAME, may_name_one, names_in, number_of, pattern
from catalog.support.caching import bounded_cache

# Phrases that look like a limit, a denial or a part of the record, and are none.
_HARMLESS = (
    r"(?:except|unless) (?:where |as |when )?(?:otherwise \w+|\w+ otherwise)"
    r"|除非?(?:另有|特別|另行)(?:註明|注明|標示|說明|聲明|規定)者?(?:之?外)?|特に(?:記載|斷り)\w{0,2}ない限り"
    r"|(?:some|no) rights reserved|保留部[分份]權利|部[分份]權利保留|not? (?:known )?restrict\w+"
    r"|no (?:\w+ )?permission (?:is )?(?:needed|required|necessary)|without (?:any )?restrictions?"
    r"|(?:all |even |including )(?:for )?commercial \w+|without asking(?: for)? permission"
    r"|permission is not (?:needed|required|necessary)"
    r"|(?:[無毋不][須需庸用必]|免)經?(?:另行|事先|再)?(?:申請|取得|付費)?(?:授權|同意|許可)?"
    r"|不限\w{0,2}|無償|非專屬|不可撤回|未[本在]地化|非移植|是否|(?:申請|許諾|許可)は?不要"
    r"|(?:rights|licen[cs]e) (?:description|text)|(?:權利|授權)(?:描述|文字)|full[ -]text"
    r"|\bno\. ?[0-9]|版權所有(?=[人者權單:])"
)
_SENTENCE_END = r"[。;!|\n]|\.(?: |$)"
_BUT = r"\bbut\b|但|而是|ただし"
_DENIAL = (
    r"\b(?:not|no|non|never|neither|nor|cannot|false|without|none)\b|n['’]t\b|n/a\b|: ?[0n]$"
    r"|[不非未無沒勿否]|ない|ません|對象外|なし|以外"
)
_DOUBT = (
    r"\b(?:may|might|could) (?:also )?be (?!\w*(?:used|shared|copied|reproduced|distributed))"
    r"|\b(?:will|would|if|whether|until|pending|possibly|probably|likely|perhaps|formerly|believed"
    r"|presumed|assumed|previously|unknown|unclear|revoked|withdrawn|planned|proposed)\b"
    r"|\?|可能|疑似|推[定測]|預[計定]|擬|將[於以採改在]|待[確查定議]|曾|原[採為]|年[後起]|申請|洽"
    r"|撤[回銷]|取消|終止|停止|かもしれ|檢討中|屆滿後|年.{0,3}進入|失效|過期|到期|期限"
    r"|\b(?:from|after|starting|beginning|as of|in|through)(?: \w+){0,2},? 2[0-9]{3}\b"
)
# A clause of its own that takes back the licence before it.
_AFTERTHOUGHT = (
    r"\W*(?:pending|probably|perhaps|unconfirmed|to be confirmed|revoked|withdrawn"
    r"|尚?[待未]確[認定]|暫定|已?(?:撤回|取消|終止))\W*"
)
_COPYRIGHT_CLAIM = (
    r"[©℗]|\([cp]\) ?[0-9]|copyrighted"
    r"|(?<![不未再])[享擁保]有\w{0,2}(?:著作|版)|(?:著作|版)\w{0,2}權人"
    r"|copyright (?!(?:status|statement|notice|law|term|free|has|is|and|or|in|information|expired"
    r"|protection|restrictions?|policy)\b)\w"
    r"|(?:under|by) copyright|(?<![不未])受著作權法?之?保護|(?:著作|財產|版)權(?:仍|皆|均)?[屬歸為]"
)
_EXCEPTION = (
    r"\b(?:except\w*|exclud\w+|other than|apart from|not (?:appl|cover|includ|extend|licen)\w+)"
    r"|\bnot (?:for |to )?(?:the )?(?:image|picture|photo)|n['’]t (?:apply|cover|include)"
    r"|除外|除[^,]{1,20}外|例外|排除|不(?:適用|包?含|包括|及於|在此限)|不在.{1,12}範圍|對象外|を除[くき]"
    r"|適用され(?:ない|ません)"
)
_RESERVED = (
    r"all rights? (?:are )?reserved|rights reserved|版權所有|保留(?:所有|一切|全部)(?:的)?權利|必究"
    r"|[僅只限][供限能可]?(?:於)?(?:公開|線上|網路|館內)?(?:瀏覽|閱覽|檢索|觀賞)|閱覽のみ|無斷"
    r"|(?:view(?:ing)?|brows(?:e|ing)|display|reference)[ -]only|權利(?:狀態)?不明"
    r"|[不未](?:開放|授權)|授權已經?(?:撤[回銷]|終止|失效|到期|屆滿)|限會員|會員限定|members only"
    rf"|licen[cs]e (?:has |was |is |been )*(?:expired|revoked|terminated)|{NAME} ?permission"
    r"|\bno (?:re-?use|reproduction|copying|download)|embargo|限[館校院]內"
    r"|(?:image|picture|photo)\w* (?:is|are|remains?) (?:still |under |the )?"
    r"(?:copyright|©|property)"
    r"|(?:圖[片像檔]|影像|照片)\w{0,6}權\w?[屬歸為](?:於)?(?:原|第三)"
    r"|(?:授權|licen[cs]e|ライセンス) ?: ?(?:[無否]|不明|なし|(?:none|no|unknown)\b)"
)
_LIMIT = (
    r"\b(?:prohibited|forbidden|restricted|(?:may|must|can|do|shall) ?not|not (?:be|for|allowed"
    r"|permitted)|(?:use|purposes?|research|study) only|only for|solely)\b"
    r"|\b(?:requir|need|without|obtain|prior|written|subject to|contact|request|seek|ask)"
    r".{0,60}\b(?:permission|consent|authori[sz]ation)"
    r"|\bpermissions?\b.{0,40}\b(?:required|needed|must|necessary)"
    r"|禁[止改商轉用]|嚴禁|不得|不可|不准|不允許|勿|未經|僅[供限]|只[供限]|限[於供]?(?:學術|教[育學]|研究|個人|非)"
    r"|[須需應請先].{0,16}(?:申請|同意|許可|[取獲]得.{0,8}授權|洽.{0,10}授權)|個案申請|另行?[洽授]"
    r"|[須需應另].{0,6}[付收繳]費|\bfees? (?:is |are )?(?:required|appl|charged)"
    r"|(?:[使利]用|轉載|授權)前?請先?(?:洽|聯[絡繫])"
    r"|禁じ|できません|(?:許[可諾]|申請)が必要|要(?:許[可諾]|申請)|に限[るり]"
)
_COMMERCE = r"commerc|profit|商業|商用|營利|販[售賣]|\bnc\b"
_CHANGE = r"modif|alter|adapt|deriv|改作|修改|變更|改變|\bnd\b"
# In "CC BY-NC (no commercial use)" these words explain the licence, and do not deny it.
_GLOSS = (
    rf"\([^()\ue000-\uf8ff]{{0,80}}(?:{_COMMERCE}|{_CHANGE})[^()\ue000-\uf8ff]{{0,80}}\)"
    rf"|(?:不[得可]\w{{0,3}}|\bno |\bnot for )(?:{_COMMERCE}|{_CHANGE})"
)
_TEACHING = r"educational|teaching|教[育學]"
_COPYING = r"reproduc|cop(?:y\b|ie)|distribut|download|publish|轉載|重製|複製|散[布佈]|下載"
_LIST = r"\b(?:or|and)\b|[或及、與和・]"
# A limit on whatever the licence leaves out adds nothing to it.
_THE_REST = r"\b(?:other (?:uses?|purposes?)|beyond)\b|其[他餘它](?:用途|利用|使用)|[超逾][出越]"
_LOOSE_ELEMENTS = {
    Condition.NON_COMMERCIAL: r"\bnc\b|\bnon?[ -]?(?:commercial|profit)|非商[業用]|非營利",
    Condition.NO_CHANGES: r"\bnd\b|\bno[ -]?(?:deriv|modif|alter|adapt|changes)",
    Condition.SHARE_ALIKE: r"(?<![a-z])sa\b|share[ -]?alike|相同方式",
}

_OBJECT = (
    r"(?:images?|pictures?|photo\w*|files?|media|objects?"
    r"|圖[片像檔]?|影[像音片]|照片|畫像|數位[檔物])"
)
_DESCRIPTION = (
    r"(?:meta-?data|\btexts?\b|descripti\w+|catalog\w* (?:record|data|entry)|captions?|abstracts?"
    r"|transcript\w*|(?:後設|詮釋|元|中繼|目錄)(?:資料|數據)|書[目誌]|文字|描述|解說|摘要|メタデータ|テキスト)"
)
_PART = (
    r"\b(?:thumbnails?|low[ -]res\w*|some|parts? of|partly|portions?|most|many)\b"
    r"|\b(?:previews?|lyrics|compositions?|source code|software)\b"
    r"|縮圖|低解析|低階|預覽|[畫像]素|部[分份]|一部|サムネイル|程式|原件|原作品|樂曲|歌詞|(?:^|\W)[詞曲](?::|$)"
)
_AND = r" ?(?:and(?: the| its)?|[&/、及與和と・]|以及|及び|および) ?"
_BOTH = rf"{_OBJECT}{_AND}\w{{0,2}}{_DESCRIPTION}|{_DESCRIPTION}\w{{0,2}}{_AND}\w{{0,2}}{_OBJECT}"
_ONLY = r"\bonly\b|\bappl(?:y|ies)\b|\bcovers\b|[僅只]|適用|のみ"


@dataclass(slots=True)
class Wording:
    granted: list[Licence] = field(default_factory=list)
    # For the description or some part alone. They can make another stricter, but grant nothing.
    partial: list[Licence] = field(default_factory=list)
    # Said not to apply, or only perhaps.
    denied: list[Licence] = field(default_factory=list)
    # What it demands besides.
    limits: Condition = Condition.NONE


@bounded_cache
def names_a_licence(line: Line) -> bool:
    return may_name_one(line.text) and any(_named(line)[1])


@bounded_cache
def wording_of(line: Line) -> Wording:
    text, names = _named(line)
    text = pattern(_HARMLESS).sub(" ", text)
    # The empty clause that this leaves ends a list of names.
    text = pattern(_BUT).sub(",,", text)
    sentences = [sentence.split(",") for sentence in pattern(_SENTENCE_END).split(text)]
    others = [each for clauses in sentences for each in clauses if not pattern(NAME).search(each)]
    is_narrowed = _is_partial(names_in(line.label)[0]) or any(
        _is_partial(each) and pattern(_ONLY).search(each) for each in others
    )
    wording = Wording()
    for clauses in sentences:
        around = [each for each in clauses if not pattern(NAME).search(each)]
        is_partial = is_narrowed or any(map(_is_partial, around))
        is_taken_back = any(map(pattern(_AFTERTHOUGHT).fullmatch, around))
        into = None
        for clause in clauses:
            for limit in _limits(clause):
                wording.limits |= limit
            if marks := pattern(NAME).findall(clause):
                named = [names[number_of(mark)] for mark in marks]
                if None in named:
                    wording.limits |= Condition.PERMISSION
                # A list of names shares what is said of its first.
                if into is None or not pattern(r"(?:\W|n?or|and|[或及])+").fullmatch(clause):
                    into = _list_for(clause, wording, is_partial)
                (wording.denied if is_taken_back else into).extend(filter(None, named))
            elif not clause.strip():
                into = None
    if pattern(_COPYRIGHT_CLAIM).search(text):
        wording.denied.append(Licence("pdm"))
    return wording


def _named(line: Line) -> tuple[str, list[Licence | None]]:
    """A label may hold the start of a name, as in 創用CC：表示, or all of it."""
    text, names = names_in(line.text)
    if line.label and not names:
        alone, names = names_in(line.value)
        if names:
            return f"{names_in(line.label)[0]}:{alone}", names
    return text, names


def _list_for(clause: str, wording: Wording, is_partial: bool) -> list[Licence]:
    said = pattern(_GLOSS).sub(" ", clause)
    if pattern(f"{_DENIAL}|{_DOUBT}|{_EXCEPTION}").search(said):
        return wording.denied
    if pattern(f"{_OBJECT}|{_DESCRIPTION}|{_PART}").search(clause):
        is_partial = _is_partial(clause)
    return wording.partial if is_partial else wording.granted


def _is_partial(clause: str) -> bool:
    if pattern(_PART).search(clause):
        return True
    if not pattern(_DESCRIPTION).search(clause) or pattern(_BOTH).search(clause):
        return False
    # In "文字 CC0 圖片 CC BY" each has its own.
    return not (pattern(_OBJECT).search(clause) and len(set(pattern(NAME).findall(clause))) > 1)


def _limits(clause: str) -> Iterator[Condition]:
    if pattern(_RESERVED).search(clause):
        yield Condition.PERMISSION
    for condition, words in _LOOSE_ELEMENTS.items():
        if pattern(words).search(clause):
            yield condition
    # "不適用 CC BY" denies that one licence. Any other exception may be the object itself.
    denies_one = pattern(rf"(?:不適用於?|not licen[cs]ed under(?: an?| the)?) ?{NAME}").search(
        clause
    )
    is_exception = pattern(_EXCEPTION).search(clause) and not denies_one
    if is_exception or (pattern(_LIMIT).search(clause) and not pattern(_THE_REST).search(clause)):
        yield _forbidden(clause)


def _forbidden(clause: str) -> Condition:
    """All use, unless the clause is about one kind of use alone."""
    if pattern(_COPYING).search(clause) and pattern(_LIST).search(clause):
        return Condition.PERMISSION
    found = Condition.NONE
    for condition, words in (
        (Condition.NON_COMMERCIAL, _COMMERCE),
        (Condition.NO_CHANGES, _CHANGE),
        (Condition.EDUCATION, _TEACHING),
    ):
        if pattern(words).search(clause):
            found |= condition
    return found or Condition.PERMISSION
