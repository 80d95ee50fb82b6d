"""XML and JSON, whose fields are paths. Start at `xml_records.py` or `json_records.py`."""
