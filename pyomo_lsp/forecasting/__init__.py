"""From a history of demand to a forecast with honest errors."""
