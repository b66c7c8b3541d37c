"""Read forecasts and histories from tables."""
