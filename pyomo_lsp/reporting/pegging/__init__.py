"""Pegging: which lots and which demand each lot serves."""
