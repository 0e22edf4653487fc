"""Formats that hold distances, one module each."""
