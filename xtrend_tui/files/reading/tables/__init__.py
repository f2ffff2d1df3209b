"""From text or a sheet to a table of cells."""
