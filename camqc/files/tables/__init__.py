"""Any file or pasted text as grids of cells, and the tables of numbers in them. Nothing here knows cams."""
