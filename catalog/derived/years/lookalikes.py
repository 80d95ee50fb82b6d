"""Strikes out numbers and words that only look like dates."""

from catalog.derived.years.numerals import NUMBER
from catalog.derived.years.patterns import HAN, rewriter

_STRUCK = "#"
_FIGURE = r"(?<![0-9])[0-9]{1,9}+(?:\.[0-9]+)?"
_FIGURES = rf"{_FIGURE}(?: ?[-~x×*] ?{_FIGURE}){{0,2}}"
_COUNTERS = "件號頁張冊卷份幅個人名字枚片本部戶坪元圓斤克噸米尺次期%"
_MEASURES = "公[分尺里斤克釐頃噸升]|[釐厘毫]米|平方|英[吋呎尺寸]|[周週]年|小時|分鐘"
_ENGLISH_UNITS = (
    "[ckm]m|m(?![a-z./)])|[km]?g|ml|lbs?|oz|ft|feet|inch(?:es)?|px|pixels|dpi|[kmg]b|rpm|pp?\\.|"
    "pages|leaves|copies|items|pieces|sheets|dollars|yen"
)
_LABELS = "[編字文序案檔卷書錄記藏]號|[編號代頁]碼|電話"
_QUANTITIES = (
    "海拔|標高|[高深長寬厚]度|高程|[水井]深|[全總通身][長高重]|[直口半]徑|[重數容產印]量|[面容體]積|"
    "距離|里程|人[口數]|[售定原單總估市]價|價[格值錢]|金額|[經工]費|費用|預算|新?[臺台]幣|[日美][圓元金幣]|"
    rf"比例尺?|(?<!{HAN})[高長寬厚深重徑]|(?<![a-z])(?:alt(?:itude)?|elev(?:ation)?|height|width|"
    r"length|depth|weight|price|cost|value|scale|quantity|usd|ntd|twd|jpy)\.?"
)
_ENGLISH_LABELS = (
    r"(?:nos?|nr|vol|pp?|inv|acc|cat|neg|ms|ref|tel|fig)\.|"
    r"no|number|id|isbn|issn|box|folder|lot|item|pages?|negative|room|edition of"
)

numbers_struck = rewriter(
    (r"https?://[!-~]+", _STRUCK),
    # A time of day, with its zone.
    (
        r"t?(?<![0-9])[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}[.0-9]* ?(?:z|[-+][0-9:]{2,5})?)?(?![0-9])",
        " ",
        ":",
    ),
    # An official document: 74府民一字第1372號.
    (
        rf"(?:(?<![0-9./-])\(?[0-9]{{2,3}}\)?)?(?:(?![年月日]){HAN}){{1,8}}字 ?第? ?"
        rf"(?:[0-9a-z-]+|{NUMBER}) ?號",
        _STRUCK,
        "字",
    ),
    (
        rf"(?:{_LABELS}|[#$¥£€]|\b(?:{_ENGLISH_LABELS})) ?:? ?[0-9][-0-9.]*+(?![年/])",
        _STRUCK,
        "[號碼話#$¥£€a-z]",
    ),
    (
        rf"(?:{_QUANTITIES})[ :為約達]{{0,3}}(?:1 ?[:/] ?)?"
        r"(?>[0-9]+(?:,[0-9]{3}(?![0-9]))*(?:\.[0-9]+)?(?: ?[-~至] ?[0-9]+)?)"
        r"(?! ?年|[-/.][0-9])元?",
        _STRUCK,
    ),
    (rf"第 ?{NUMBER}(?! ?(?:世紀|千紀))(?:[-~][0-9]+)?[年代]?", _STRUCK),
    (r"(?<![0-9./-])(?:\(0[0-9]{1,2}\) ?|0[0-9]{1,2}-)[0-9]{3,4}-[0-9]{4}(?![0-9])", _STRUCK, "-"),
    # Accession numbers.
    (
        r"(?<![0-9.])[0-9]{4}\.(?:[0-9]{1,3}\.[0-9]{3}|[1-9][0-9]{2})(?![0-9])[.0-9]*",
        _STRUCK,
        r"\.",
    ),
    (r"\b[a-z]+[-_][0-9]{4}[-_][0-9]{3}(?![0-9])", _STRUCK),
    (
        rf"{_FIGURES} ?(?:{_MEASURES}|(?:{_ENGLISH_UNITS})(?![a-z]))",
        _STRUCK,
        "[0-9] ?[a-z公釐厘毫平英周週小分]",
    ),
    (rf"{_FIGURE} ?[x×] ?{_FIGURE}", _STRUCK, "[x×]"),
    # A counter may start a word instead, as in 1965 張大千. The 號 of 5月16號 ends a date.
    (
        rf"(?<![月/.-]){_FIGURES}(?:(?!張{HAN}{{1,2}} ?\()[件號頁張冊卷]"
        rf"| ?[{_COUNTERS}](?!{HAN}))",
        _STRUCK,
        f"[{_COUNTERS}]",
    ),
    # Lengths of time.
    (rf"(?:歷時|長達|為期|享年|建[城廟校]|開[臺港]|[近逾])(?![0-9]{{4}}){NUMBER}年", _STRUCK),
    (r"(?<![0-9])[1-9]00年(?:來|的?歷史)", _STRUCK),
)

words_struck = rewriter(
    (
        # Seasons
        r"(?:(?<=[0-9年月春子丑寅卯辰巳午未申酉戌亥])|(?<=[0-9年][(,、/.-])|(?<=春[、/至~-]))"
        r"(?:夏|春秋|彌生)(?![代朝時早中晚])|[初盛仲孟季立]夏|夏(?:至(?![商周西])|[末初]|[、/~-]?秋)|"
        r"春秋[二兩]?[季祭]|(?:夏|春秋)(?=[(,、/.]?(?:(?:1[6-9]|20)[0-9]{2}(?![-~至]1[56]00)|民國))|"
        # Days
        r"清明|元朝節|中元(?!.{1,3}年)|(?<![西東商北後])周末(?![期年至])|清早(?![期中至])|"
        # Names of other things
        r"[南北]朝鮮|三國(?:演義|志)|戰國策|五代同堂|[後原]三國|民國[路街]|漢中(?![期晚葉])|"
        # 國家文化記憶庫's name for all of the Republic's years before the war's end.
        r"(?<=民國)民初(?=時期/)|"
        # The time before a period that has no start of its own.
        r"(?:民國|日[治據](?:時[期代])?)[以之]?前(?![期半0-9一二三四五六七八九十廿卅元])",
        _STRUCK,
    )
)
