"""Each analysis from records to results: its settings, its steps, and its pages as plain data."""
