"""How much work a cold start may take."""

from dataclasses import dataclass, field
from time import thread_time

from splashdown.errors import InfeasibleError

BREAKDOWNS = (ArithmeticError, ValueError)
"""What arithmetic raises on a path that has crashed, or left the Earth for good."""
LONGEST = 35.0
"""Seconds of processor time, from the first step on, so that compiling does not count."""

WITH_ZONES = 120.0
"""The seconds allowed with zones, where each step integrates falls and bodies try several pens."""


class NotFound(InfeasibleError):
    """One start has failed, and the next may be tried."""


@dataclass
class Effort:
    longest: float = LONGEST
    tried: list[str] = field(default_factory=list)
    """The starts so far, in words."""
    lost_route: bool = False
    """Whether some route did not converge, and so might have carried more than those that did."""
    deadline: float | None = None

    def check(self) -> None:
        """Raise if time is up. To keep the best so far would make answers vary by machine."""
        self.deadline = self.deadline or thread_time() + self.longest
        if thread_time() > self.deadline:
            raise InfeasibleError(f"no ascent was found in {self.longest:.0f} s. {self.summary()}")

    def summary(self) -> str:
        return f"Tried: {'; '.join(dict.fromkeys(self.tried))}"
