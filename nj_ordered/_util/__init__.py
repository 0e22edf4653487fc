"""Errors, names, seeds, threads, compilation, memory and safe writing: no phylogenetics."""
