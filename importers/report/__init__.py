"""A project's 後設資料對照報告, which is always in Chinese. Start at `contents.py`."""
