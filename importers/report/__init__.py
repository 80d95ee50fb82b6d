"""A project's 後設資料對照報告, which is always in Chinese. Start at `contents.py`."""

from importers.report.contents import report_of as report_of  # MOVED
from importers.report.parts import as_html as as_html  # MOVED
from importers.report.word import as_docx as as_docx  # MOVED
