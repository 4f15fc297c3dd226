"""The failures that a user can act on. The command line prints them without a traceback."""


class SplashdownError(Exception):
    """The work could not be done. Exit status 1."""


class InputError(SplashdownError):
    """A config, file or argument is wrong; the message names it and the cause. Exit status 2."""


class Faults(InputError):
    """Several things are wrong. Each argument is a line; any other error is shown as one line."""

    def __str__(self) -> str:
        return "\n".join(self.args)


class InfeasibleError(SplashdownError):
    """No verified ascent was found; the message names the constraint and the miss."""


class ClusterError(SplashdownError):
    """The cluster can do no more work, for this job or the next."""
