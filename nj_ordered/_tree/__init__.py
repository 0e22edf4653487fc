"""The ordered tree, and how it is built from distances or read back."""
