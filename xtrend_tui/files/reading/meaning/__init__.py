"""From a table's cells to times, values and stations."""
