"""Views of an `OrderedTree` in text formats and other toolkits, and the way back."""
