<?xml version='1.0' encoding='UTF-8'?>
<DACatalog>
  <AdminDesc>
    <Project Creator="國立臺北藝術大學">國寶級藝師薪傳典藏-葉美景北管手抄本與傳習典藏計畫</Project>
    <Catalog>
      <Record>內容主題:表演藝術:音樂:北管</Record>
      <Record>典藏機構與計畫:國立臺北藝術大學:國寶級藝師薪傳典藏-葉美景北管手抄本與傳習典藏計畫</Record>
    </Catalog>
    <DigiArchiveID>CA112201110106</DigiArchiveID>
    <Hyperlink>https://example.org/beiguan-manuscripts/CA112201110106</Hyperlink>
  </AdminDesc>
  <MetaDesc>
    <Title field="中文名稱">新雷神洞</Title>
    <Creator field="藝師">葉美景</Creator>
    <Subject field="主題">雷神洞</Subject>
    <Subject field="關鍵詞彙">北管、葉美景、餘樂軒、雷神洞、新雷神洞、打洞、新路、西路</Subject>
    <Description field="作品描述">尚未發跡的趙匡胤從雷神洞救出趙京娘，一路護送她回家。</Description>
    <Description field="風格/時期">新路</Description>
    <Description field="其他描述說明">封面題「新雷神洞送妹」。此本把趙匡胤記為紅生，並標出口白換氣的位置與文場的過場。</Description>
    <Publisher field="數位化執行單位">國寶級藝師薪傳典藏-葉美景北管手抄本與傳習典藏計畫</Publisher>
    <Contributor field="編撰者">謝琮崎</Contributor>
    <Type field="型式">實體物件</Type>
    <Format>手抄本</Format>
    <Identifier field="登錄號">CA112201110106</Identifier>
    <Language>中文</Language>
    <Rights>國立臺北藝術大學:傳統音樂學系</Rights>
    <Rights field="版權使用限制">僅供瀏覽</Rights>
  </MetaDesc>
</DACatalog>
