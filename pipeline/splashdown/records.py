"""The public names of what comes back."""

from splashdown.model.arrays import Array
from splashdown.model.records import Flight, Nominal, Outcome, Status

__all__ = ["Array", "Flight", "Nominal", "Outcome", "Status"]
