"""What places were once called, and which names can be trusted alone. Model-labelled."""

# The columns are: names of an old county or a wider region | the county that the name means by
# itself, if any | the other counties in which a township that follows the name may lie today.
REGIONS = """
臺北縣 | 新北市 | 臺北市 宜蘭縣
桃園縣 | 桃園市 |
臺中縣 | 臺中市 | 彰化縣 南投縣
臺南縣 | 臺南市 | 嘉義縣 雲林縣
高雄縣 | 高雄市 | 屏東縣
新竹縣 | 新竹縣 | 新竹市 桃園市 苗栗縣
陽明山管理局 | 臺北市 |
宜蘭廳 噶瑪蘭廳 | 宜蘭縣 |
花蓮港廳 | 花蓮縣 |
臺東廳 | 臺東縣 |
澎湖廳 澎湖郡 | 澎湖縣 |
臺北州 臺北廳 臺北府 | | 臺北市 新北市 基隆市 宜蘭縣
新竹州 新竹廳 | | 桃園市 新竹市 新竹縣 苗栗縣
臺中州 臺中廳 | | 臺中市 彰化縣 南投縣
臺南州 臺南廳 臺南府 | | 臺南市 嘉義市 嘉義縣 雲林縣
高雄州 | | 高雄市 屏東縣 澎湖縣
七星郡 文山郡 | | 臺北市 新北市
基隆郡 | | 基隆市 新北市
淡水郡 海山郡 新莊郡 | 新北市 |
宜蘭郡 羅東郡 蘇澳郡 | 宜蘭縣 |
桃園郡 中壢郡 大溪郡 | 桃園市 |
新竹郡 | | 新竹市 新竹縣
竹東郡 | 新竹縣 |
竹南郡 苗栗郡 大湖郡 | 苗栗縣 |
大屯郡 豐原郡 東勢郡 大甲郡 | 臺中市 |
彰化郡 員林郡 北斗郡 | 彰化縣 |
南投郡 新高郡 能高郡 竹山郡 | 南投縣 |
斗六郡 虎尾郡 北港郡 | 雲林縣 |
嘉義郡 | | 嘉義市 嘉義縣
東石郡 | 嘉義縣 |
新豐郡 新化郡 曾文郡 北門郡 新營郡 | 臺南市 |
高雄郡 岡山郡 鳳山郡 旗山郡 | 高雄市 |
屏東郡 潮州郡 東港郡 恆春郡 | 屏東縣 |
臺東郡 關山郡 新港郡 | 臺東縣 |
花蓮郡 鳳林郡 玉里郡 | 花蓮縣 |
"""
# China or Korea may have had these too, so they need their prefecture, or 臺灣.
SHARED_DISTRICTS = "文山郡 海山郡 竹山郡 新豐郡 新化郡 鳳山郡 潮州郡 關山郡 鳳林郡 岡山郡"
# Counties as addresses abbreviate them. All but the first two need a township after them.
ABBREVIATIONS = """
北市 臺北市, 北縣 臺北縣, 基市 基隆市, 桃市 桃園市, 桃縣 桃園縣, 竹市 新竹市, 竹縣 新竹縣,
苗縣 苗栗縣, 中市 臺中市, 中縣 臺中縣, 彰縣 彰化縣, 投縣 南投縣, 雲縣 雲林縣, 嘉市 嘉義市,
嘉縣 嘉義縣, 南市 臺南市, 南縣 臺南縣, 高市 高雄市, 高縣 高雄縣, 屏縣 屏東縣, 宜縣 宜蘭縣,
花縣 花蓮縣, 東縣 臺東縣, 澎縣 澎湖縣
"""
# Like REGIONS, for names with no 縣 or 市. 新竹 and 嘉義 may each be the city or the county.
SHORT_REGIONS = """
臺北 Taipei Taipeh Taihoku | 臺北市 | 新北市
新北 NewTaipei | 新北市 |
基隆 雞籠 Keelung Kelung Chilung | 基隆市 |
桃園 Taoyuan | 桃園市 |
新竹 Hsinchu | | 新竹市 新竹縣
竹塹 | 新竹市 |
苗栗 Miaoli | 苗栗縣 |
臺中 Taichung | 臺中市 |
彰化 Changhua | 彰化縣 |
南投 Nantou | 南投縣 |
雲林 Yunlin | 雲林縣 |
嘉義 Chiayi | | 嘉義市 嘉義縣
臺南 臺南府城 Tainan | 臺南市 |
高雄 打狗 Kaohsiung Takow | 高雄市 |
屏東 Pingtung | 屏東縣 |
宜蘭 Yilan Ilan | 宜蘭縣 |
花蓮 Hualien | 花蓮縣 |
臺東 Taitung | 臺東縣 |
澎湖 澎湖群島 Penghu PenghuIslands Pescadores | 澎湖縣 |
金門 金門島 Kinmen Quemoy | 金門縣 |
馬祖 馬祖列島 Matsu MatsuIslands Lienchiang | 連江縣 |
"""
# These also begin the names of things elsewhere: 臺北九份, 新北投, 桃園結義, 雲林寺, 金門大橋.
WHOLE_ONLY = "臺北 新北 桃園 雲林 金門 馬祖 雞籠 打狗"
# China or Japan has a place of each name too.
SHARED_IN_ENGLISH = "Taoyuan Yilan Ilan Yunlin Nantou Changhua Matsu"

# Townships that were renamed or merged. One that was divided, as 古亭區 was, is left out.
RENAMED = """
臺北市:中正區 城中區
臺北市:大同區 建成區 延平區
臺北市:萬華區 龍山區 雙園區
臺北市:文山區 木柵區 景美區 木柵鄉 景美鎮
新北市:蘆洲區 鷺洲鄉 鷺洲庄
桃園市:復興區 角板鄉
臺中市:和平區 和平鄉
臺中市:后里區 內埔鄉 內埔庄
嘉義縣:阿里山鄉 吳鳳鄉
臺南市:中西區 中區 西區
高雄市:苓雅區 連雅區
高雄市:那瑪夏區 三民鄉 瑪雅鄉
高雄市:桃源區 雅你鄉
高雄市:茂林區 多納鄉
屏東縣:三地門鄉 三地鄉
屏東縣:南州鄉 溪州鄉
臺東縣:金峰鄉 金山鄉
花蓮縣:花蓮市 花蓮港市 花蓮港街
花蓮縣:吉安鄉 吉野庄
澎湖縣:七美鄉 大嶼鄉
"""
# Old and popular names that identify a township without its county.
KNOWN_AS = """
臺北市:萬華區 艋舺
臺北市:大同區 大稻埕 大龍峒
臺北市:文山區 木柵 景美 木柵區 景美區 木柵鄉 景美鎮
新北市:淡水區 滬尾 Danshui Tamshui
新北市:三峽區 三角湧
新北市:汐止區 水返腳 汐止市
新北市:瑞芳區 九份 金瓜石
新北市:板橋區 板橋市
新北市:三重區 三重市 三重埔
新北市:中和區 中和市
新北市:永和區 永和市
新北市:新莊區 新莊市
新北市:新店區 新店市
新北市:土城區 土城市
新北市:樹林區 樹林市
桃園市:大溪區 大嵙崁
桃園市:八德區 八德市
臺中市:豐原區 葫蘆墩 豐原市
臺中市:霧峰區 阿罩霧
臺中市:大里區 大里市
彰化縣:鹿港鎮 鹿仔港 Lugang
南投縣:仁愛鄉 霧社
南投縣:魚池鄉 日月潭
嘉義縣:阿里山鄉 吳鳳鄉
臺南市:鹽水區 鹽水港
臺南市:玉井區 噍吧哖
臺南市:新化區 大目降
高雄市:鳳山區 鳳山市
高雄市:美濃區 瀰濃
高雄市:旗津區 旗後
屏東縣:琉球鄉 小琉球
屏東縣:恆春鎮 墾丁 鵝鑾鼻
臺東縣:蘭嶼鄉 紅頭嶼 OrchidIsland BotelTobago
臺東縣:綠島鄉 火燒島
澎湖縣:馬公市 媽宮 Makung
金門縣:烈嶼鄉 小金門
"""
# Townships that are plainly Taiwan's with no 區, 鄉 or 鎮 after them.
DISTINCTIVE = """
萬華 士林 北投 內湖 淡水 汐止 瑞芳 鶯歌 蘆洲 石碇 三芝 貢寮 烏來 七堵 中壢 平鎮 竹北 竹東 北埔 芎林
頭份 竹南 後龍 通霄 苑裡 卓蘭 大甲 沙鹿 梧棲 霧峰 烏日 鹿港 員林 芬園 埔里 草屯 集集 名間 斗六 虎尾
西螺 麥寮 崙背 朴子 民雄 阿里山 新營 麻豆 佳里 學甲 七股 左鎮 關廟 左營 楠梓 苓雅 旗津 燕巢 茄萣
梓官 甲仙 六龜 那瑪夏 恆春 萬巒 枋寮 佳冬 三地門 霧臺 羅東 蘇澳 頭城 礁溪 壯圍 豐濱 太麻里 綠島
蘭嶼 馬公 烈嶼 烏坵 南竿 北竿 東引
"""
# Townships whose whole names are common in China or are ordinary words need 臺灣 or a county.
SHARED = """
中 松山 大同 文山 金山 泰山 石門 龍潭 香山 和平 太平 清水 龍井 新市 安定 東山 白河 山上 新興 永安
橋頭 湖內 西湖 大湖 公館 泰安 橫山 寶山 五峰 峨眉 新豐 湖口 大村 大城 永靖 福興 竹山 溪口 新港 東石
梅山 大埔 大林 水上 東港 長治 竹田 牡丹 獅子 三星 新城 吉安 光復 鳳林 成功 關山 東河 延平 白沙 湖西
金城 金沙 金湖 金峰 復興 觀音 桃源 西港 北門 三民 仁愛 信義 安南 中西 雙溪 南港 安樂 新化 將軍
"""
