"""The words that are understood in a rights line. A line with any other word grants no licence.

The patterns match text from `names_in`: folded, in lower case, and with a NAME for each licence.
"""

from catalog.derived.licences.kinds import Condition
from catalog.derived.licences.names import ADDRESS, NAME


def _any(words: str) -> str:
    """Joins space-separated patterns as alternatives. One in Latin letters must be a whole word."""
    listed = sorted(words.split(), key=len, reverse=True)
    latin = "|".join(each for each in listed if each.isascii())
    others = "|".join(each for each in listed if not each.isascii())
    return rf"(?:(?<![a-z])(?:{latin})(?![a-z])|{others})"


# What a licence may be said to cover: the files that are shown, the work in them, or a part alone.
FILES = _any("""
    images? pictures? photos? photographs? files? media objects? scans? videos? audio
    圖[片像檔] 圖 影[像音片] 照片 相片 寫真 畫像 檔案 數位[檔物][案件]? コンテンツ
""")
WORK = "作品權利:"
DESCRIPTION = _any(r"""
    meta-?data data texts? descripti\w+ catalog\w* records? entry finding aids? captions? abstracts?
    transcript\w* (?:後設|詮釋|元|中繼|目錄)(?:資料|數據) 目錄 書[目誌] 文字 描述 解說 摘要
    メタデータ テキスト
""")
PART = _any("""
    thumbnails? previews? some parts? portions? only 縮圖 預覽 低解析度? 低階 部[分份] 一部
    サムネイル 多媒體 原件 僅 のみ
""")

# Harmless words: in no order do they forbid anything, or name a place, a time or a part.
PLAIN = _any("""
    a an the this these that which it its is are has have been being to in of on under with and or
    as you your all any here yes true also work works item items material materials contents?
    resource document article book thesis map collection digital licen[cs]e[ds]? licensing rights?
    rightsstatement statement status usage use used uses using reuse reused re access copyright
    released published provided distributed offered shared made available dedicated dedication
    marked placed identified according pursuant free freely open openly openaccess
    unrestricted permits permitted allowed allows copy copied share adapt adapted remix modify
    modified distribute redistribute perform download downloaded reproduce reproduced reproduction
    distribution medium international universal unported generic intl worldwide version deed public
    creative commons cc npmt urheberrecht verwertungsrecht
    本 此 該 這 件 張 之 的 以 依 依據 依照 根據 按 採 採用 採取 適用 使用 利用 為 屬 屬於 於 係 是
    已 已經 進入 及 以及 與 和 或 並 且 均 皆 可 可以 供 您 遵循 著作 作品 藏品 典藏品 文物 物件
    資料 資源 內容 文件 文章 論文 數位 數位化 全文 授權 條款 方式 狀態 標示 標章 標記 聲明 宣告 許可
    許可證 協議 進行 權利 著作權 版權 著作財產權 取用 釋出 發[布佈] 提供 公開 開放 公眾 大眾 自由
    免費 無償 下載 重製 複製 散[布佈] 分享 轉載 改作 修改 歡迎 國際 通用 一般 版 版本 創用 知識共享
    應用 管理權
    この 当 は の に で を も と が 下 もと 基づ[きい]て? 從って されて して います いる ます です
    である あります できます ご ください いただけます 及び および 二次 ライセンス クリエイティブ
    コモンズ デジタル します 表示 從い コレクション インターネット
""")
# Known only in a label or heading. Elsewhere they may be a scope, or terms that we cannot see.
_HEADING = _any("""
    terms? conditions? governing restrictions? type notice note policy information info url uri link
    code label name dc dcterms 類型 種類 類別 範圍 資訊 規範 規定 條件 限制 網址 連結 表記 情報 區分
    關係
""")
# With no licence named, these words speak of a right that only the archive or the owner has.
LICENSED = r"licen[cs]ed|used under|授權[使利]用|(?:under|is|are) copyright(?! free)|為著作權"
MARKS = r"[ :/&+@*#・\"'“”‘’「」『』《》〈〉【】()\[\]<>、.-]"

_USE = r"(?:之|的)?(?:使用|利用|用途|目的|行為){0,2}"
_ASK = r"(?:請|[須需應])(?:另行?|事?先)?(?:[洽經向]|聯[絡繫]|取得|申請)\w{0,20}"
# Words that are harmless only in this order.
PHRASES = "|".join(
    (
        r"(?:except|unless) (?:where |as |when )?(?:otherwise \w+|\w+ otherwise)",
        r"除非?(?:另有|特別|另行)(?:註明|注明|標示|說明|聲明|規定)者?(?:之?外)?",
        r"特に(?:記載|斷り)\w{0,2}ない限り",
        r"(?:some|no) rights reserved|保留部[分份]權利|部[分份]權利保留",
        r"(?:there (?:are|is) )?(?:no|without|free of)(?: any| known| copyright| access| use){0,3}"
        r" restrictions?(?: under copyright law| on (?:publication|use|access)(?![a-z]))?",
        r"(?:held|retained) by the authors?|(?<=author)\(s\)|via wikimedia commons",
        r"including all related and neighbou?ring rights",
        r"based on (?:its |the )?date of publication",
        r"no permission (?:is )?(?:needed|required|necessary)",
        r"permission is not (?:needed|required)",
        r"without (?:asking )?(?:for )?permission|(?:申請|許諾|許可)は?不要",
        r"(?:[無毋不][須需庸用必]|免)經?(?:另行|事先|再)?(?:申請|取得|付費)(?:授權|同意|許可)?",
        r"(?:even |including )(?:for )?commercial(?:ly| uses?| purposes?)|for any (?:purpose|use)",
        r"for (?:both )?commercial (?:and|or) non-?commercial (?:uses?|purposes?)",
        rf"(?:(?<!不)可[供作]?|(?<!不)包[含括])商[業用]{_USE}|商用利用可能?|不限(?:用途|目的|時間|地域)",
        r"(?:may|can) be(?= (?:freely )?(?:re-?)?(?:used|shared|copied|reproduced|downloaded))",
        r"determined to be|copyright (?:has )?expired|著作財產權已?消滅|保護期間滿了|[利使]用可能",
        rf"terms (?=of (?:the )?{NAME})|(?<={NAME})(?:授權)?(?:條款)?之?規[定範]|所有(?={FILES})",
        rf"(?:(?:please )?see|詳?見|請?參[見閱])(?=[ :]{{0,2}}{NAME})",
        r"you (?:may|can)|was(?= (?:dedicated|released|placed))|(?<=free )for(?= use)",
        rf"(?<=open )for (?:research|use)|for(?= (?:the )?(?:{FILES}|{DESCRIPTION}|{PART}))",
        r"to view a copy of (?:this|the) licen[cs]e,? (?:please )?visit|info:eu-repo/semantics/",
        r"please (?:credit|cite|acknowledge) the source",
        r"(?:使用時)?請(?:註明|注明|標[示明註])(?:出處|來源)",
        r"www(?:\.[a-z-]+)++(?!/)",
        # Headings.
        r"(?:限制|restrictions?(?: on \w+)?):(?:無|なし|none)(?=\.?。?$)|無(?:使用|取用)?限制",
        rf"(?:{_HEADING}|(?<![0-9])[0-9](?=:)|(?<=[權利用])(?:說明|描述))(?=[^:,;。\n]{{0,30}}:)",
        # 國家文化記憶庫 calls each of its entries a keyword.
        r"^(?:關鍵字權利|keyword[ -]rights)",
        r"(?:rights|licen[cs]e) (?:description|text)|full[ -]text|是否(?=.{1,9}:是$)",
        # Versions.
        r"[及或與]其?之?後續?版本|or (?:any )?later|(?:licen[cs]e|rights)(?:ur[li]|type|name)(?=:)",
        r"(?<![0-9.])v?[0-9]\.[0-9](?![0-9]|\.[0-9])|第 ?[1一](?:\.0)? ?版|未[本在]地化|非移植",
    )
)
# Conditions that a line may add in words. A licence counts only if it has those conditions too.
DEMANDS = {
    Condition.NON_COMMERCIAL: (
        r"(?:(?:may )?not (?:be used )?for|no) commercial(?: uses?| purposes?)?"
        r"|(?:for )?non-?commercial(?: uses?| purposes?)?(?: only)?"
        r"|commercial uses? (?:is |are )?(?:prohibited|not (?:allowed|permitted))"
        r"|commercial uses? requires? permission"
        rf"|(?:不得|不可|禁止|請勿)(?:作為?|用於|[供為做])?(?:商業|營利)性?{_USE}"
        rf"|(?:僅?限於?|僅供)?非(?:商業|營利)性?{_USE}|(?:如需)?(?:商業|營利)性?{_USE},?{_ASK}"
        # Whatever lies beyond a licence needs permission anyway.
        rf"|(?:其[他餘它]|[超逾][出越]授權範圍){_USE},?{_ASK}"
    ),
    Condition.NO_CHANGES: r"no (?:derivatives|modifications?)|(?:不[得可]|禁止)(?:改作|修改)",
    Condition.CREDIT: (
        r"(?:attribution|credit) (?:is )?required|with (?:proper )?(?:attribution|credit)"
        r"|\((?:attribution|姓名標示)\)"
        r"|provided (?:that )?the original (?:work|authors?)(?: and source)? (?:is|are)"
        r" (?:properly )?(?:cited|credited)"
        r"|(?:惟|但)?(?:使用時)?[須需應](?:註明|注明|標[示明註])(?:出處|來源|作者|姓名)"
    ),
}

# Labels and words after which a name follows.
_OWNER = (
    r"(?:著作|財產|版){1,2}權(?:所有)?[人者]|權利(?:所有)?[人者]|版權所有|(?:版權|權利)單位"
    r"|(?:copy)?rights?[ -]?(?:holder|owner)s?"
)
_SOURCE = (
    r"(?:典藏|館藏|收藏|所藏|提供|授權|管理|數位化)(?:單位|機[構關]|者|館|人)|出處(?:標示)?|來源"
    r"|姓名標示|攝影者?|撮影者?|[著創]?作者|著作人|捐贈[者人]|提供|所藏先?|クレジット|出典"
    r"|(?:典藏單位與)?計畫名稱|(?:製作|執行)單位|聯[絡繫](?:方式|資訊|人)|地址|電話|電子郵件"
    r"|author|creator|artist|donor|contact|address|e-?mail"
    r"|credit(?:[ -]?line)?|attribution|source|provider|repository|institution|photographer"
)
NAMING_LABEL = rf"(?:{FILES}|作品|原件|資料)? ?(?:{_OWNER}|{_SOURCE})"
OWNERSHIP = (
    rf"[©℗]|\([cp]\)|{_OWNER}|(?:著作|財產|版)權[仍皆均]?[屬歸為](?!於? ?{NAME})|[享擁保]有"
    rf"|urheberrecht|verwertungsrecht|^(?:著作權|版權|copyright) ?:(?!.*{NAME})"
    rf"|(?<![a-z])copyright(?! ?(?::|status|statement|notice|information|law|free|expired|has|was))"
)
_WORDS = rf"(?:(?!{NAME}| (?:is|are|and is|under|licen[cs]ed) |[以採依])[^;。!|\n:()])"
_END_OF_A_NAME = r"(?<=\w\w)\. |(?<=[\u3400-\u9fff]),(?!臺北)[\u3400-\u9fff]"
COPYRIGHT_SIGN = r"©|\(c\)"
# A name with no label is recognised by a common surname, and must stand alone.
BARE_NAME = (
    r"(?<![^:,;。/(\n])"
    r"[陳林黃張李王吳劉蔡楊鄭謝洪郭邱曾廖賴徐周葉蘇莊呂江何蕭羅潘朱鍾彭游詹胡施沈盧梁趙顏柯翁魏孫戴]"
    r"[\u3400-\u9fff]{1,2}(?:攝影?|提供|捐贈)?(?= ?(?:[,;。/)\n]|$))"
)
_INSTITUTION = (
    r"(?:(?<![\u3400-\u9fff])|(?<=由))(?:(?![由以採依])[\u3400-\u9fffァ-ー]){2,25}?"
    r"(?:館|院|大學|學校|中心|基金會|[協學]會|委員會|研究所|公所|局|文化部|教育部|政府|公司|文庫"
    r"|[宮寺廟](?!\w)|管理處|工作室|典藏計畫|センター)"
    r"(?:[\u3400-\u9fff]{1,12}(?:館|中心|研究所|學系|局))?(?:[典館所]?藏|,臺北)?|academia sinica"
    r"|(?:(?<![^:;,.(/\n])|(?<=[館院學心會所局]))(?![a-z ]{0,20}courtesy)"
    r"(?:[a-z' ]{1,50} | ?)(?:museum|library|libraries|university|archives|institut(?:e|ion)"
    r"|gallery|society|foundation|college|cent(?:er|re))"
    r"(?: of(?: (?!is |are )[a-z]+){1,4})?"
)
# Phrases that name a person or a body. The named group holds whatever looks like the name.
NAMINGS = "|".join(
    (
        rf"for (?:more|further) (?:information|details),? (?:please )?(?:contact|see|visit)"
        rf"(?P<contact>{_WORDS}{{1,150}}?)(?=\. |\.?$|\n)",
        r"如有(?:任何)?(?:疑問|問題),?(?:請|歡迎)(?:洽詢?|聯[絡繫])(?P<office>\w{1,30})",
        rf"(?:(?:{_OWNER}|{_SOURCE}|photo|image) ?:|(?:copyright ?)?(?:[©℗]|\(c\))"
        rf"|copyright(?= [12][0-9]{{3}})"
        rf"|(?:著作|財產|版){{1,2}}權[仍皆均]?[屬歸為]於?|courtesy(?: of)?|(?:gift|bequest) of"
        r"|(?:使用時)?請(?:標[示明註]|註明)為?(?=「)|please (?:credit|cite|acknowledge)(?: as)?:?"
        r"|(?<![a-z])(?:work|photo|photograph|image|produced|created|available|provided|digiti[sz]ed"
        r"|copyright (?:is )?held) by(?= [a-z]))"
        rf"(?P<person>(?:(?!{_END_OF_A_NAME}){_WORDS}){{1,100}})",
        rf"由(?P<maker>(?:(?!,){_WORDS}){{2,40}})(?:製作|創作|攝影|拍攝)(?=,? ?[以採依])",
        r"由(?P<giver>[\u3400-\u9fff]{2,4})(?=[以採依])",
        f"由?(?P<institution>{_INSTITUTION})",
        f"(?P<bare>{BARE_NAME})",
    )
)
# Words that are written in lower case within a name.
PARTICLES = {"of", "the", "and", "for", "at", "in", "de", "du", "la", "van", "von", "der"}
CONTACT_DETAILS = rf"{ADDRESS}|[\w.-]{{1,64}}@[\w.-]+|www\.[a-z.-]+"
FORBIDDING = _any(r"""
    reserv\w+ vorbehalten riservati
    prohibit\w* forbid\w* restrict\w* embargo\w* only solely except\w* exclud\w* until
    must cannot required? requires written prior fees? members? unauthori[sz]ed
    禁 勿 僅 只 不[得可准允適含開] 未[經授開] (?<!有)限 [須需] 洽 除 申請 同意 必究 保留
    版權所有(?!:) 付費 會員 無斷 のみ ません 必要
""")
# Text with one of these words is more than a name, even if its label calls it a name.
NO_LABELLED_NAME = rf"{FORBIDDING}|\?|" + _any(r"""
    unknown unclear uncleared undetermined uses? no(?!\.?\s?[0-9]) not non none never permissions?
    consent pending (?:non)?commercial reproduc\w+ withdrawn revoked
    不 使用 (?<!共同)利用 第三 非(?!洲) 待 疑 暫 撤[回銷] 授權(?!單位) 商用 另議 [複重]製 轉載 ない
""")
NO_NAME = "|".join(
    (
        NO_LABELLED_NAME,
        DESCRIPTION,
        _any(r"""
            access before after from personal private internal campus thumbnails? some
            formerly previously be planned proposed contact ask apply available viewable closed
            未(?!來) 無(?!錫) 請 起 止 閱覽 瀏覽 [到來本]館 [館校院]內 縮圖 部[分份] 原作 可能
            [年歿死]後 預[計定] [擬將]$ 應(?!用) [告通]知 知會 聯[絡繫]
        """),
        # A place where a licence holds.
        "^ ?(?:for|at|in) ",
    )
)
