"""The errors that robauction raises. Each message names the cause and the remedy."""


class RobauctionError(Exception):
    """Any error whose message is written for the user."""


class InputError(RobauctionError, ValueError):
    """A scenario, file or option that cannot be used as it is."""


class TooLargeError(InputError):
    """A problem past a stated limit, refused before any work on it."""


class SolverError(RobauctionError, RuntimeError):
    """A computation that failed on valid input."""
