"""From files, alignments and in-memory matrices to `Distances`."""
