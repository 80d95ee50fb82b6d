"""A project's 後設資料對照報告. Like the originals it is always in Chinese.

Start at `contents.py`.
"""

from importers.report.contents import report_of
from importers.report.html import as_html
from importers.report.word import as_docx

__all__ = ["as_docx", "as_html", "report_of"]
