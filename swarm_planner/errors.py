"""The two failures that a user sees as one line, with no traceback."""


class InputError(ValueError):
    """A file, setting or argument is wrong. Commands exit with status 2."""


class RunError(RuntimeError):
    """The input was fine, but the run could not go on. Commands exit with status 1."""
