"""Turn a history of demand into a forecast with honest errors."""
