"""Planners' tables in and out."""
