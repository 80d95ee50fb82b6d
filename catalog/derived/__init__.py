"""What is read from a record's lines: its years, periods, places, licence and keywords."""
