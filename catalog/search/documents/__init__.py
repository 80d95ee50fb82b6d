"""What the index holds of a record. `schema.py` names the fields, and `building.py` fills them."""
