"""A rule in the words that the original reports use."""

from importers.mapping import Rule

REASONS = {
    "internal": ("X", "內部管理用"),
    "advanced": ("●", "進階資訊"),
    "not-dc": ("—", "無對應的元素"),
    "duplicate": ("—", "與其他欄位重複"),
    "other-subject": ("—", "非屬描述主體"),
}


def in_words(rule: Rule) -> str:
    label = f"{rule.label}：" if rule.label else ""
    if rule.default is not None:
        sentences = [f"請以預設值轉出，以「{label}{rule.default}」呈現。"]
    elif rule.template is not None:
        shape = rule.source.pattern.format(*(f"〔{name}〕" for name in rule.source.fields))
        verb = "合併欄位" if rule.source.fields[1:] else "依固定格式"
        sentences = [f"請{verb}轉出，以「{label}{shape}」呈現。"]
    elif label:
        sentences = [f"請一起轉出欄位名稱，以「{label}XXX」呈現。"]
    else:
        sentences = ["請直接轉出資料值。"]
    sentences += [transform.in_words() for transform in rule.transforms]
    if rule.fallback:
        sentences.append("僅在此元素沒有其他資料時轉出。")
    return "".join(sentences)


def source_in_words(rule: Rule) -> str:
    """One template of [record], with its options."""
    written = rule.template if rule.field is None else f"{{{rule.field}}}"
    options = "".join(each.in_words() for each in rule.transforms).removesuffix("。")
    return f"「{written}」" + (options and f"（{options}）")
