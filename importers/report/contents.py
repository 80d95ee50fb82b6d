"""Gathers a report's sections from a project's mapping, records and batches."""

from collections.abc import Iterator
from datetime import datetime
from itertools import count, groupby

from django.utils import timezone, translation

from catalog.dublin_core import ELEMENTS, page_order
from catalog.models import Project, SiteSettings
from catalog.records.properties import STORED
from importers.batches import summary
from importers.batches.attachments.finder import map_row
from importers.corrections.overlay import values_of
from importers.mapping import Mapped, Mapper, Mapping
from importers.mapping.conditions import conditions_in_words
from importers.mapping.mapper import PASSED_THROUGH
from importers.mapping.passthrough import element_and_label
from importers.models import ACCEPTED_OUTCOMES, Batch, Holding, Outcome, SourceRow
from importers.projects.state import live_revision
from importers.report.parts import Cell, Report, Section, Table
from importers.report.wording import REASONS, in_words, source_in_words
from importers.rows.gathered import DIGEST
from importers.rows.nodes import Cells
from importers.rows.paths import fields_behind
from importers.rows.values import field_key

_EXAMPLES = ("範例一", "範例二")
_CANDIDATES = 200
_NUMERALS = "一二三四五六七八九"
_REGIONS = {
    "taiwan": "年代依臺灣的歷史分期歸入時期。",
    "china": "年代依中國的朝代歸入時期。",
    "japan": "年代屬於日本，不歸入臺灣的日治時期。",
    "other": "年代不屬於臺灣、中國或日本，不依年份歸入時期。",
}
_RECORD_PARTS = {"key": "識別鍵", **{each.key: each.report_word for each in STORED}}
_NONE = "—"

Row = list[Cell | None]
_Example = tuple[SourceRow, Mapped]
_MASK = "（不公開）"
# These say only that Dublin Core has no place for the field.
_HARMLESS_REASONS = ("advanced", "not-dc")


def report_of(
    project: Project, batch: Batch | None = None, *, show_private: bool = False
) -> Report:
    """With a batch, the report is of that batch's mapping and rows."""
    mapping, rows = _mapping_and_rows(project, batch)
    # The fullest rows show the most rules at work.
    fullest = sorted(rows, key=lambda row: -len(row.tree.cells))[: len(_EXAMPLES)]
    examples = [(row, map_row(Mapper(mapping), row)) for row in rows if row in fullest]
    today = timezone.localdate()
    with translation.override("zh-hant"):
        sections = [*_Sections(mapping, examples, show_private).all(), _work(project), _cns()]
    made = f"民國 {today.year - 1911} 年 {today.month} 月 {today.day} 日"
    byline = [mapping.project.institution, f"{SiteSettings.current().name} 製", made]
    return Report("後設資料對照報告", mapping.project.name, byline, sections)


def _mapping_and_rows(project: Project, batch: Batch | None) -> tuple[Mapping, list[SourceRow]]:
    """The rows are those of public records, or of records that the batch would publish."""
    public = Holding.objects.filter(record__project=project, entry__version__isnull=False)
    ids = list(public.values_list("entry__published_row", flat=True)[:_CANDIDATES])
    if not (batch or ids):
        staged = Batch.objects.filter(project=project, state=Batch.State.STAGED)
        batch = staged.order_by("id").last()
    mapping = (batch.revision if batch else live_revision(project)).mapping
    if batch:
        accepted = batch.entries.filter(outcome__in=ACCEPTED_OUTCOMES)
        held = batch.entries.filter(outcome=Outcome.HELD, row__isnull=False)
        # A malformed row may have a private value under a public heading.
        held = held.exclude(problems__code__in=("malformed-row", "hidden-row", "withdrawn"))
        ids = (
            list(accepted.values_list("published_row", flat=True)[:_CANDIDATES])
            or ids
            or list(held.values_list("row", flat=True)[:_CANDIDATES])
        )
    rows = SourceRow.objects.filter(id__in=ids).select_related("file").order_by("id")
    mapper = Mapper(mapping)
    return mapping, [row for row in rows if not mapper.excluded_by(row.tree)]


class _Sections:
    """The sections that describe the mapping. Their tables and footnotes are numbered through."""

    def __init__(self, mapping: Mapping, examples: list[_Example], show_private: bool) -> None:
        self._mapping, self._examples, self._show_private = mapping, examples, show_private
        self._names = list(_EXAMPLES[: len(examples)])
        self._tables, self._notes = count(), count(1)
        fields = [name for row, _mapped in examples for name in row.file.fields]
        fields += [*mapping.mapped_fields, *(each.field for each in mapping.unmapped)]
        self._fields: dict[str, str] = {}
        for name in fields:
            self._fields.setdefault(field_key(name), name)

    def all(self) -> list[Section]:
        return [self._sources(), self._rules(), self._pages(), self._crosswalk()]

    def _caption(self, text: str) -> str:
        return f"表{_NUMERALS[next(self._tables)]}、{text}"

    def _note(self, notes: dict[int, str], text: str) -> int:
        if not text:
            return 0
        notes[number := next(self._notes)] = text
        return number

    def _sources(self) -> Section:
        shown = [
            row.tree.cells if self._show_private else _masked_cells(self._mapping, mapped)
            for row, mapped in self._examples
        ]
        rows: list[Row] = [
            [Cell(name), *(Cell("\n".join(values_of(cells, key))) for cells in shown)]
            for key, name in self._fields.items()
        ]
        caption = self._caption(f"「{self._mapping.project.name}」資料庫欄位及範例表")
        table = Table(caption, [2] + [3] * len(self._names), ["欄位名稱", *self._names], rows)
        privacy = "其中包含不公開的內容" if self._show_private else f"不公開的內容以「{_MASK}」代替"
        introduction = f"下表列出計畫的欄位與實際資料的範例，{privacy}。"
        return Section("一、後設資料欄位及範例", introduction, [table])

    def _rules(self) -> Section:
        notes: dict[int, str] = {}
        rows: list[Row] = []
        for name, element in ELEMENTS.items():
            own = list(self._rule_rows(name, notes))
            own = own or [[Cell(_NONE) for _ in range(2 + len(self._names))]]
            heading = Cell(f"{element.chinese}\n{name.capitalize()}", element.required, 0, len(own))
            rows += [[None if place else heading, *row] for place, row in enumerate(own)]
        examples = [f"轉出欄位範例（{name}）" for name in self._names]
        header = ["DC", "計畫欄位", "系統轉出資料規範", *examples]
        widths = [3, 3, 5] + [5] * len(examples)
        table = Table(self._caption("聯合目錄對照表"), widths, header, rows)
        record = self._mapping.record
        parts = [
            f"{_RECORD_PARTS[key]}取自{'、'.join(map(source_in_words, rules))}"
            for key, rules in groupby(record.rules, lambda rule: rule.element)
        ]
        introduction = "下表說明每個元素如何轉出。灰底的元素為必填，缺少時該筆資料暫緩發布。"
        introduction += f"每筆紀錄的{'，'.join(parts)}。" if parts else ""
        if record.grid:
            introduction += f"座標由 {record.grid.upper()} 二度分帶換算為經緯度。"
        if record.conditions:
            introduction += f"僅轉出{conditions_in_words(record.conditions)}的資料，其餘排除。"
        return Section("二、匯出聯合目錄對照", introduction, [table], notes)

    def _rule_rows(self, element: str, notes: dict[int, str]) -> Iterator[Row]:
        if self._mapping.file.passthrough:
            lines = self._lines(PASSED_THROUGH, element)
            yield [Cell(element.capitalize()), Cell("請沿用來源檔案的內容。"), *lines]
        for rule in self._mapping.rules:
            if rule.element == element:
                words = Cell(in_words(rule), note=self._note(notes, rule.note))
                fields = Cell("\n".join(rule.published_fields) or _NONE)
                yield [fields, words, *self._lines(rule.id, element)]

    def _lines(self, rule_id: str, element: str) -> Iterator[Cell]:
        for _row, mapped in self._examples:
            made = zip(mapped.content.lines, mapped.rule_ids, strict=True)
            own = (line.text for line, by in made if (by, line.element) == (rule_id, element))
            yield Cell("\n".join(own))

    def _pages(self) -> Section:
        tables = []
        for name, (_row, mapped) in zip(self._names, self._examples, strict=True):
            content = mapped.content
            column = [
                f"{element.chinese}：\n" + "\n".join(f"\u3000{line.text}" for line in lines)
                for element in page_order(self._mapping.project.order)[1:]
                if (lines := content.lines_of(element.name))
            ]
            tools = ["網站連結\n連結到原始資料（您即將開啟新視窗離開本站）"] if content.link else []
            tools.append("引用這筆典藏\n引用資訊\n引用連結")
            title = "\n".join(line.text for line in content.lines_of("title"))
            body: Row = [Cell("\n".join(["後設資料", *column])), Cell("\n\n".join(tools))]
            tables.append(Table(self._caption(f"聯合目錄網頁{name}"), [5, 2], [title], [body]))
        introduction = "以下是範例在聯合目錄的版面，沒有資料的元素不會顯示。"
        if self._mapping.project.direction == "rtl":
            introduction += "圖檔由右至左翻頁。"
        if not self._mapping.project.search_documents:
            introduction += "PDF 與逐字稿的內文不提供檢索。"
        if region := self._mapping.project.region:
            introduction += _REGIONS[region]
        return Section("三、匯出聯合目錄網頁樣式", introduction if tables else "尚無資料。", tables)

    def _crosswalk(self) -> Section:
        notes: dict[int, str] = {}
        unmapped = {field_key(each.field): each for each in self._mapping.unmapped}
        rows: list[Row] = []
        for key, name in self._fields.items():
            if elements := self._elements_of(key, name, key in unmapped):
                rows.append([Cell(name), Cell("、".join(elements)), Cell("")])
            elif key in unmapped:
                mark, reason = REASONS[unmapped[key].reason]
                explained = Cell(reason, note=self._note(notes, unmapped[key].note))
                rows.append([Cell(name), Cell(mark), explained])
            else:
                uses = self._mapping.record.templates().items()
                words = [f"作為{_RECORD_PARTS[part]}" for part, each in uses if key in each.keys]
                if key in map(field_key, self._mapping.deciding_fields):
                    words.append("作為轉出條件")
                rows.append([Cell(name), Cell(_NONE), Cell("、".join(words) or "尚未對照")])
        header = ["欄位名稱", "Dublin Core", "說明"]
        describes = self._mapping.project.describes
        introduction = f"依一對一原則，以{describes}為描述主體。" if describes else ""
        introduction += (
            "「X」是內部管理用的欄位，「●」是進階資訊，「—」是沒有對應元素、重複或非屬描述主體的欄位；"
            "三者都不轉出。"
        )
        table = Table(self._caption("Dublin Core 對照表"), [3, 2, 3], header, rows)
        return Section("四、Dublin Core 對照", introduction, [table], notes)

    def _elements_of(self, key: str, name: str, is_unmapped: bool) -> list[str]:
        rules = self._mapping.rules
        elements = [rule.element for rule in rules if key in map(field_key, rule.published_fields)]
        if self._mapping.file.passthrough and not is_unmapped and (own := element_and_label(name)):
            elements.append(own[0])
        return [element.capitalize() for element in dict.fromkeys(elements)]


def _cns() -> Section:
    header = ["CNS 國家標準都柏林核心集", "聯合目錄都柏林核心集"]
    rows: list[Row] = [[Cell(each.cns_name), Cell(each.chinese)] for each in ELEMENTS.values()]
    heading = f"附件一「{header[0]}」與「{header[1]}」欄位名稱比對"
    return Section(heading, "", [Table("", [1, 1], header, rows)])


def _work(project: Project) -> Section:
    batches = Batch.objects.filter(project=project, staged_at__isnull=False)
    events = sorted(event for batch in batches for event in _events(batch))
    rows: list[Row] = [[Cell(f"{timezone.localdate(at)}"), Cell(text)] for at, text in events]
    return Section("五、工作進度記錄", "", [Table("", [1, 5], ["時間", "事項"], rows)])


def _events(batch: Batch) -> Iterator[tuple[datetime, str]]:
    tally = "共 {rows} 列，新增 {new}、變更 {changed}、暫緩 {held}、撤下 {withdrawn}"
    counts = summary.counts(batch)
    tally += "、排除 {excluded}" if counts["excluded"] else ""
    what = f"{batch.get_kind_display()}（批次 {batch.pk}）：{tally.format(**counts)}"
    discarded = "後來捨棄。" if batch.state == Batch.State.DISCARDED else ""
    yield batch.created, f"{batch.author} {what}。{discarded}".lstrip()
    if batch.published_at:
        yield batch.published_at, f"{batch.published_by} 發布批次 {batch.pk}。".lstrip()
    if batch.undone_at:
        yield batch.undone_at, f"{batch.undone_by} 復原批次 {batch.pk}。".lstrip()


def _masked_cells(mapping: Mapping, mapped: Mapped) -> Cells:
    """Hides private values, since a report is passed around. A value stays if the record shows it,
    or the mapping shows any value of its field."""
    texts = [mapped.key, *(line.value for line in mapped.content.lines)]
    for stored in STORED:
        texts += stored.statements(value) if (value := stored.of(mapped.content)) else ()
    public, empty = "\n".join(texts), mapped.values.empty
    reasons = {field_key(each.field): each.reason for each in mapping.unmapped}
    # A standard's draft gives these reasons to whatever it has no rule for, a donor included.
    harmless = () if DIGEST in mapped.values else _HARMLESS_REASONS
    whole = {key for key, reason in reasons.items() if reason in harmless}
    in_part = {key for key, reason in reasons.items() if reason == "duplicate"}
    for rule in (*mapping.record.rules, *mapping.rules):
        in_part.update(*map(fields_behind, rule.published_fields))
        if not any(each.can_hide for each in rule.transforms):
            whole.update(map(field_key, rule.published_fields))

    def shown(key: str, written: str, cut: str) -> str:
        if written in empty:
            return written
        is_public = key in whole or cut in texts or (key in in_part and cut in public)
        if reasons.get(key) == "internal" or not (cut and is_public):
            return _MASK
        return cut if cut == written else f"{cut}{_MASK}"

    cells = zip(mapped.values.row.cells, mapped.values.cells, strict=True)
    return [(name, shown(field_key(name), written, cut)) for (name, written), (_, cut) in cells]
