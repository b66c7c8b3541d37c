"""Forecasts and histories from tables."""
