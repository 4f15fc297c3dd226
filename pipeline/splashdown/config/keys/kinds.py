"""What the groups of keys share: the kinds of number, and a key that has no effect."""

from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field

from splashdown.model.keys import Number, Text, matching
from splashdown.store.tables.dates import parse_window

Positive = Annotated[Number, Field(gt=0)]
NonNegative = Annotated[Number, Field(ge=0)]
Angle = Annotated[Number, Field(ge=-360, le=360)]
Inclination = Annotated[Number, Field(ge=0, le=180)]
AirAltitude = Annotated[Number, Field(ge=0, le=1000)]
DensitySigma = Annotated[Number, Field(ge=0, le=100)]
WindSigma = Annotated[Number, Field(ge=0, le=200)]
HistoryStep = Annotated[Number, Field(ge=0.01)]
Curve = NonNegative | list[NonNegative]
Margin = Number | list[Number]
Span = Number | list[Number]
PositiveSpan = Positive | list[Positive]
Window = Annotated[Text, AfterValidator(lambda text: parse_window(text) and text)]
Fir = Annotated[Text, matching(r"[A-Za-z]{4}", "the four letters of a region, such as SOOO")]
Navarea = Annotated[
    Text, matching(r"(?i)(NAVAREA )?[IVX]{1,5}|HYDRO[A-Z]{3,4}", "such as NAVAREA IV or HYDROARC")
]


class Idle(NamedTuple):
    """Keys of a group that cannot act in a job. A user who has set one is warned."""

    keys: str
    """Separated by spaces."""
    why: str
    only_if_typed: bool = False
    """For keys that a file has good reason to set anyway."""
