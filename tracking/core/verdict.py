"""Whether a run can be trusted, and why."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from pydantic import TypeAdapter

Level = Literal["good", "check", "poor"]
Remedy = Literal["rerun", "example", "model", "review"]
"""Run again with the reason's settings, mark an object as an example, add a model, or repair by hand."""

SUMMARIES: dict[Level, str] = {
    "good": "The audit found nothing wrong with these tracks.",
    "check": "Look at these tracks before you use their numbers.",
    "poor": "These tracks are probably wrong. Do not use their numbers as they are.",
}


@dataclass(frozen=True)
class Reason:
    """One sign of trouble, with a moment to look at and what to do about it."""

    sign: str
    """Its name in docs/audit.md."""
    level: Level
    text: str
    advice: str
    frame: int | None = None
    remedy: Remedy = "review"
    settings: dict[str, Any] = field(default_factory=dict)
    """Those that the advice would replace."""


@dataclass(frozen=True)
class Verdict:
    """What the audit says of a run. The gravest reason comes first."""

    level: Level
    reasons: tuple[Reason, ...] = ()

    @classmethod
    def from_json(cls, record: object) -> "Verdict":
        """The reverse of `to_json`. Anything else is a ValueError."""
        return TypeAdapter(cls).validate_python(record)

    def to_json(self) -> dict[str, Any]:
        """As run.json, the API and the database hold it."""
        return {"level": self.level, "reasons": [asdict(reason) for reason in self.reasons]}

    def __str__(self) -> str:
        """The level, then each reason with its frame. Advice that several share is given once, after them."""
        lines = [f"Verdict: {self.level}. {self.summary}"]
        for advice in dict.fromkeys(reason.advice for reason in self.reasons):
            sharing = (reason for reason in self.reasons if reason.advice == advice)
            lines += [f"- {each.text}" + f" See frame {each.frame}." * bool(each.frame) for each in sharing]
            lines.append(f"  {advice}")
        return "\n".join(lines)

    @property
    def summary(self) -> str:
        """The level as a sentence."""
        return SUMMARIES[self.level]

    @property
    def cautions(self) -> tuple[str, ...]:
        """The warning that goes with any number taken from the run; none if it is good."""
        if self.level == "good":
            return ()
        return (
            " ".join([f"The verdict on this run is '{self.level}'.", *(each.text for each in self.reasons)]),
        )
