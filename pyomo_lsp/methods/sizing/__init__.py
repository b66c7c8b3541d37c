"""The polish: exact lots for given setups. `polish.polish` is the way in."""
