"""Formats that hold sequences or other characters, one module each."""
