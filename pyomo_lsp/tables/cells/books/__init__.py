"""One reader for each kind of workbook. All give cells as a spreadsheet shows them."""
