"""The ages before writing. They name a period, but no years: those differ from place to place."""

from catalog.derived.years.patterns import any_of, compiled
from catalog.text.folding import fold

_AGES = {
    "史前": "史前/prehistoric/prehistory",
    "舊石器時代": "舊石器/paleolithic/palaeolithic",
    "新石器時代": "新石器/neolithic",
    "青銅時代": "青銅時代/青銅器時代/bronze age",
    "鐵器時代": "鐵器時代/金屬器時代/金屬器時期/iron age/metal age",
}
_CULTURES = {
    "舊石器時代": "長濱 網形",
    "新石器時代": "仰韶 龍山 良渚 紅山 齊家 馬家窯 大汶口 河姆渡 石家河 崧澤 興隆窪 凌家灘 "
    "大坌坑 訊塘埔 圓山 芝山岩 牛罵頭 牛稠子 營埔 大湖 卑南 麒麟",
    "鐵器時代": "十三行 番仔園 蔦松 靜浦 大邱園",
}
# The age of each folded name.
AGE_NAMES = {fold(name): age for age, names in _AGES.items() for name in names.split("/")}
_NAMES = AGE_NAMES | {
    fold(f"{name}文化"): age for age, names in _CULTURES.items() for name in names.split()
}
AGE = any_of(_NAMES)
_AGE = compiled(AGE)


def ages_in(folded: str) -> list[str]:
    return [_NAMES[name] for name in _AGE.findall(folded)]
