"""The failures that users are told about."""


class EegReviewError(Exception):
    """A failure whose message is one line that names the file and the cause."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""
