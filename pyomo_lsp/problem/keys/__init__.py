"""Each key of the instance format, declared once on its field, in a file for each subject."""
