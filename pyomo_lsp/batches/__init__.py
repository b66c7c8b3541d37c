"""Many instances at once, on local processes or a cluster."""
