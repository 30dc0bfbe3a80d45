"""What the reader has to say about one location, gathered as it goes."""

from dataclasses import dataclass, field


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    later: list[str] = field(default_factory=list)  # faults after the range asked for: warnings of the holdout
