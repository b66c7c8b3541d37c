"""Warnings that know their kind, so that code can pick them out without reading their words."""

from enum import Enum, auto

AIM_OPENING = "This plan aims at"
"""Result files hold only a warning's text, so these words are part of the format."""


class WarningKind(Enum):
    """The warnings that some code treats apart. All others are plain strings."""

    AIM = auto()
    """The plan aims at another level than the promise. The verdict says that."""
    TABLE = auto()
    """A table may have been misunderstood. `--quiet` shows that, but not the rest of the summary."""


class _WarningText(str):
    """To a user it is a string like any other."""

    kind: WarningKind


def warning_of(kind: WarningKind, text: str) -> str:
    warning = _WarningText(text)
    warning.kind = kind
    return warning


def kind_of(text: str) -> WarningKind | None:
    return text.kind if isinstance(text, _WarningText) else None


def restored(text: str) -> str:
    """A warning from a result file, with the kind that it had when it was saved."""
    return warning_of(WarningKind.AIM, text) if text.startswith(AIM_OPENING) else text
