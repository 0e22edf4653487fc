"""From what users bring, files or other libraries' objects, to `Distances`."""
