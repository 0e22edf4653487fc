"""Formats that hold characters or a matrix. These tell which, and pass the file on."""
