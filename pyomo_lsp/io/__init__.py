"""Bytes, text and JSON in and out, and the files of instances and models."""
