"""The Chinese names of MARC's language codes, for the languages that Taiwan's libraries hold."""

_NAMES = """
    chi 中文 eng 英文 jpn 日文 kor 韓文 fre 法文 ger 德文 spa 西班牙文 por 葡萄牙文 ita 義大利文
    dut 荷蘭文 rus 俄文 lat 拉丁文 grc 古希臘文 gre 希臘文 swe 瑞典文 dan 丹麥文 nor 挪威文
    fin 芬蘭文 pol 波蘭文 cze 捷克文 hun 匈牙利文 rum 羅馬尼亞文 ukr 烏克蘭文 bul 保加利亞文
    srp 塞爾維亞文 hrv 克羅埃西亞文 cat 加泰隆尼亞文 geo 喬治亞文 arm 亞美尼亞文 tur 土耳其文
    ara 阿拉伯文 per 波斯文 heb 希伯來文 yid 意第緒文 kur 庫德文 pus 普什圖文 urd 烏爾都文
    hin 印地文 ben 孟加拉文 tam 坦米爾文 snd 信德文 pan 旁遮普文 nep 尼泊爾文 sin 僧伽羅文
    san 梵文 pli 巴利文 tib 藏文 mon 蒙古文 mnc 滿文 uig 維吾爾文 kaz 哈薩克文 vie 越南文
    tha 泰文 lao 寮文 khm 高棉文 bur 緬甸文 ind 印尼文 may 馬來文 tgl 他加祿文 swa 斯瓦希里文
    kan 康納達文 tel 泰盧固文 mal 馬拉雅拉姆文 mar 馬拉地文 guj 古吉拉特文 jav 爪哇文 uzb 烏茲別克文
    slo 斯洛伐克文 slv 斯洛維尼亞文 lit 立陶宛文 lav 拉脫維亞文 est 愛沙尼亞文 ice 冰島文 epo 世界語
    map 南島語 nan 臺語 hak 客語 ota 鄂圖曼土耳其文 mul 多種語文
""".split()  # noqa: SIM905

# The last two say that the language is unknown, or that there is none.
LANGUAGES = dict(zip(_NAMES[::2], _NAMES[1::2], strict=True)) | {"und": "", "zxx": ""}
