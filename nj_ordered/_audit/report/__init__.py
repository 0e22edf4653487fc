"""An audit's findings as text, JSON or HTML."""
