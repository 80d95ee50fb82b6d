"""The words that stand around people's names in titles. Each pattern matches folded text."""

from catalog.derived.patterns import compiled
from catalog.derived.people import known
from catalog.derived.people.bylines import DYNASTY, LETTER

SURNAME, PLAIN_SURNAME = compiled(known.SURNAME), compiled(known.PLAIN_SURNAME)
LETTERS = compiled(f"{LETTER}+")

# The kind of title

_MOUNT = (
    "(?:[上中下]?[冊卷]|[軸張幅]|冊頁|成扇|[摺團]扇|扇面|[鏡單]片|鏡[框心]|橫[披幅]|[立掛]軸|"
    "[手長]卷|拓[片本])"
)
# Between an album's title and its leaf's.
BEFORE_LEAF = compiled(f" {_MOUNT} +(?=[^ ])")
# A painting, a piece of calligraphy or a rubbing is known by either of these.
MOUNTED = compiled(rf" {_MOUNT}(?![^ (])")
ART_ENDING = compiled(
    r"(?:[軸帖函札聯首章]|尺牘|扇面|冊頁|[圖書畫][卷冊]|中堂|[條橫][幅披]|山水|花[卉鳥]|"
    "[書畫]扇|[五七]言(?:絕句|[律古]?詩))"
    r"(?:\([^()]*\))?$"
)
# A title with none of these names no maker, unless a well-known one.
OF_ANY_WORK = compiled(
    "[軸卷冊張幅扇片框心披帖函札聯首章牘堂水卉鳥圖書畫繪臨仿倣摹致攝描作跡蹟稿楷草篆隸體題跋御雕製造刻言]"
)
BY_SEVERAL = compiled("成扇|合[璧冊卷錦作]")
STUDY = compiled(
    "(?:研究|[考析]|[初試]探|探討|展覽?|圖錄|海報|講座|研討會|論文集?|評傳|年譜|郵票)$"
)
OF_CONTEMPORARIES = compiled(f"{DYNASTY}[人賢]")

# Before a name

OPENING = compiled(
    r"[(\[〔【《]?(?:\(?傳\)? ?)?"
    f"(?:(?:[韓中美英法德]國|越南|琉球|臺灣) ?(?={known.SURNAME}{LETTER}{{2}}))?"
    # The age of a rubbing is not its writer's.
    rf"(?:(?:{DYNASTY}|[舊墨])[拓搨榻]本? ?)?(?:(?:五代|北朝) ?(?=[前後南北東西][^ ]))?"
    rf"(?:[(\[〔【]?(?P<dynasty>{DYNASTY})(?:時[期代]|[初末](?!.?[書畫]))?[ )\]〕】·‧・•.:]*)?"
)
TWO_DYNASTIES = compiled("秦漢|漢[魏唐]|魏晉|[晉隋]唐|唐宋|[宋金]元|遼金|元明|明清")
MONK = compiled("[僧釋]|沙門")
# 唐洛州刺史徐嶠之書, with perhaps a native place before the name.
OFFICE = compiled(
    f"{LETTER}{{0,6}}(?:[刺御長內]史|大夫|[侍中門書]郎|太[守傅尉保宰常]|將軍|丞相|司[徒空農]|"
    "尚書|僕射|[書更]令|侍中|特進|常侍|給事中|[祕秘]書少?監)"
    f"(?:(?:{LETTER}{{2}})??(?P<name>{known.SURNAME}{LETTER}{{1,2}}?)(?=書))?"
)
QUOTING = compiled(f"(?:[仿倣臨摹擬撫錄書題跋讀]|{DYNASTY})$")
COPYING = compiled("[仿倣臨摹]$")
NO_SECOND_HAND = compiled(f"(?:[仿倣臨摹擬題錄書跋和次詠與致贈畫]|御製){DYNASTY}?$")

# After a name

_SCRIPT = (
    "(?:[小大]?[行楷草隸篆真]{1,3}書|[小大正行真][行楷草篆]楷?|[章狂]草|篆隸|隸篆|[八六]分半?書|"
    "瘦金[書體]|[各諸二三四五]體)"
)
SCRIPT = compiled(_SCRIPT)
# These follow a maker's name.
WORK = compiled(
    f"(?:等{LETTER}??)? ?(?:{_SCRIPT}|尺牘|[書詩手信][札翰簡牘]|墨[跡蹟寶]|[真遺手][跡蹟]|"
    "手[書稿敕抄]|[法雜自隨][書畫筆]|題[跋識字記畫]|詩[帖稿卷冊翰]|書法|金文|石鼓文|甲骨文|"
    "[指水]墨|[設著]色|白描|合[作畫書繪]|節[臨書錄]|評書|御[筆書臨題]|[繪臨仿倣摹]|"
    "[書畫](?![像展廊房店局院室館家會報籍目鎮桌架櫃箱袋齋屋坊庫]|琺瑯)|致(?![詞辭意敬贈謝])|"
    "攝(?![影於氏政製])|[油版漫]畫(?!家)|水彩|素描|作品)"
)
# These do too, but are also parts of names and of other words.
MAYBE_WORK = compiled(
    "[與贈和答上寄呈送留次錄寫題跋撰詩詞詠擬撫刻繡札函論]|緙絲|山[水居]|花[卉鳥果蝶]|人物|仕女|"
    "草蟲|翎毛|墨[竹梅蘭荷菊]|[蘭竹松梅菊][竹石]|[梅桃荷菊蘭茶杏]花|牡丹|水仙|[蔬瓜]果|[溪秋春]山|"
    "雪景|觀[音瀑]|羅漢|無量壽|[孝心]經|千字?文|乾隆|[五七四六八]言|[五七][律絕古]|[祝賀][壽函]|"
    "閏?[正元臘端一二三四五六七八九十]{1,2}月|[甲乙丙丁戊己庚辛壬癸][子丑寅卯辰巳午未申酉戌亥]|"
    "對聯|[ 《〈「(]"
)
# Those of them that never end a name.
ADDRESSING = compiled("[與贈上題跋詩送留]")
# After a 書 or a 臨, these show that it ended the name: 汪詒書致…
SURELY_WORK = compiled(f"致.*函|{_SCRIPT}|(?<![書臨])尺牘")
# 陳祖章雕, but not 黃楊木雕.
CRAFT = compiled(" ?(?<![木石玉竹牙根梨檀角骨核瓷銅金銀漆香白紅藍色紋])(?:[雕製刻]|造(?!像))")
SECOND_WORK = compiled(f"(?:{_SCRIPT}|[畫書臨](?!$))(?![ 扇])")
COLOPHON = compiled(f"{_SCRIPT}?[書畫]?(?:[題跋識]|引首|後記)")
# A name before one of these is of someone who is portrayed, imitated or written about.
PORTRAYED = compiled(
    " ?(?:先生|總統|公)?(?:[畫肖小遺坐立造塑銅雕石玉]?像|[半全]身|款|小?傳(?![世神])|[墓祠廟后]|"
    "神道|故居|紀念|年譜|生平|事[蹟略]|[畫筆詩詞]意|風格|舊藏|[所御]?[用藏](?!經)|逝世|誕辰|"
    "實錄|聖訓|本紀|百[年歲]|皇后|[諡玉]冊|朝(?![陽元])|[書畫][齋房室屋]$)"
    # Painters' favourite stories of artists. Some of these wrote, but left no picture.
    "|(?<=米[芾顛]|元章|南宮)拜石|(?<=倪[瓚迂]|雲林)洗桐|(?<=蘇軾|東坡)(?:笠屐|[玩品]硯|夜?[遊游])"
    "|(?<=[羲獻]之|右軍|張[旭芝]|懷素|真卿|鍾繇|智永)"
    "(?:[觀愛籠換玩戲]鵝(?!帖)|[^ 書帖]{2,4}圖|書[扇蕉]圖)"
)
END_OF_A_NAME = compiled(
    "$|[詩詞賦帖像傳款書畫句文的與及之墓電呈函等 」》〉)、,]|先生|總統|將軍|故居|紀念|[筆法]意|"
    "[五七][言律絕]"
)
END_OF_A_PLACE = compiled(
    "[路街巷里村鄉鎮縣市區站橋寺]|大[道學橋]|[國高][小中]|公園|[東西南北中]路"
)

# A modern book, whose title need not open with a name: 宋江陣畫冊.
PICTURE_BOOK = compiled("畫冊$")
# 文董 is 文徵明 and 董其昌.
TWO_SURNAMES = compiled(f"{known.SURNAME}{known.PLAIN_SURNAME}[書畫].{{0,2}}(?:集冊|合[璧冊卷])")
# These may be the end of a name and a 書, as in 申時行書.
SCRIPT_OR_NAME = compiled("[行楷真]書")

# Names

# What follows a dynasty in place of a name.
NO_NAME = compiled(
    "[人賢拓搨榻刻刊版本抄鈔寫繡織緙御無諸各舊古初末代朝季宮內院佚仿倣臨摹書畫集扇]|"
    "[名前先][人臣家賢公]|[一二三四五六七八九十百]+[名大]?[家賢朝帝年月]|[顧蘇粵湘線刺納]繡|.氏|"
    ".[軒齋堂閣館樓窯]$|便面|尺牘|法[書帖]|墨[跡蹟寶]|[金泥朱硃磁瓷][字書漆墨金青箋銀]|"
    f"[山花][水鳥卉]|黃[花地緞綾]|{_SCRIPT}|皇[帝后]|[太大]后|帝王|[銅玉竹木牙漆紙絹].|時[期代]|"
    "[宋元明清]人|[0-9]|羅漢|鍾馗|孔雀|杜鵑|張果老|"
    "[甲乙丙丁戊己庚辛壬癸][子丑寅卯辰巳午未申酉戌亥]年"
)
NOT_A_NAME = compiled(
    ".+(?:[的及並暨等帖冊軸卷扇詩函札碑碣]|圖$|與(?!之)|[三四八]家|大學|[寺廟縣])"
)
# With no surname to vouch for it, a name has none of these either.
NOT_IN_A_BARE_NAME = compiled("[賢家人汗園堂紅青黃白]")
# In 吳徵梅曹典初書, the 梅 is what 吳徵 painted.
PAINTED = compiled("[梅竹松菊荷花柳]")
RULER = compiled(
    "(?:[太高世聖成][祖宗]|[仁英神哲徽欽孝光寧理度真玄肅代德憲穆敬文武宣懿僖昭中睿熹思章]宗|"
    "(?:簡文|孝[武文]|光武|[文武明章元成康哀宣高煬惠和安景])帝|後主)"
)
# Any other emperor is the subject of the picture whose title he opens.
PAINTING_RULER = compiled("宋徽宗|明[宣憲]宗")
# A reign's name, where it stands for the emperor.
REIGNING = compiled(
    "(?:順治|康熙|雍正|乾隆|嘉慶|道光|咸豐|同治|光緒)"
    f"(?= ?(?:御[筆臨書題畫]|(?P<ordered>御製)(?!緙絲|戳紗|繡)|宸翰|墨[跡蹟]|{_SCRIPT}|[書臨]))"
)
# Until the Sui, a given name had one character, unless it was like 羲之 or 僧虔.
EARLY_NAME = compiled(
    f"{known.SURNAME}(?:{LETTER}之|[僧子思道靈元叔伯曇]{LETTER}|{LETTER})(?=.*[帖書]$)"
)
PRINCE = compiled(".{1,2}(?:王(?![羲獻])|皇?帝)")
COPIED_OR_ADDRESSED = compiled(
    f"(?:[仿倣臨摹擬]|(?P<to>[致贈]))(?P<dynasty>{DYNASTY})??"
    f"(?P<name>{known.PLAIN_SURNAME}{LETTER}{{1,2}})"
)
