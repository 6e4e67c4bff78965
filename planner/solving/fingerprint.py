"""What exactly a solve was asked, so that its bound is never shown for another problem."""

import hashlib
from typing import NamedTuple


def digest_of(data: object) -> str:
    """A digest of plain data that is the same on every machine."""
    return hashlib.sha256(ascii(data).encode()).hexdigest()[:32]


class Fingerprint(NamedTuple):
    """Fingerprints of the data and of the pins (empty where there are none), and the horizon."""

    data: str
    pins: str
    horizon: int

    def __str__(self) -> str:
        return f"{self.data}:{self.pins}:{self.horizon}"

    @classmethod
    def parse(cls, text: str) -> "Fingerprint":
        """The way back from `str`. Any other text gives a question that matches no plan."""
        try:
            data, pins, horizon = text.split(":")
            return cls(data, pins, int(horizon))
        except ValueError:
            return cls("", "", 0)

    def bounds(self, other: "Fingerprint") -> bool:
        """Whether a lower bound for this question holds for the other: pins only ever take schedules away."""
        return self.data == other.data and self.horizon >= other.horizon and self.pins in ("", other.pins)
