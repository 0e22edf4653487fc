"""Fast readers of the plain files that get large. They never hold the text.

Each raises `NotPlainError` at anything out of the ordinary, and the general reader then reads the
file from its start. So they must agree with it wherever they succeed, and need explain nothing.
"""


class NotPlainError(Exception):
    pass
