"""Turn a file into a table of cells with headings."""
