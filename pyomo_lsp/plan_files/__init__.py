"""Plans, results, orders and frontiers as files, in and out."""
