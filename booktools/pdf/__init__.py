"""The book for paper. `binding` makes one document of the built site, and `printing` prints it."""


class CannotPrint(Exception):
    """The message says what is wrong, and what to do."""
