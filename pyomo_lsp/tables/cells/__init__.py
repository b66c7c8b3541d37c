"""From a file to a table of cells with headings."""
