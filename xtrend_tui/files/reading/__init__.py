"""One reader for all analyses: bytes to text, text to tables, a table to records."""
