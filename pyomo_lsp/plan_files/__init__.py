"""Plans and orders as tables, in and out."""
