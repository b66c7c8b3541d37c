"""Branch and price (Barnhart et al. 1998; for lot sizing with setup times, Degraeve and Jans 2007)."""
