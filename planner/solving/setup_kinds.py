"""The three kinds of setup that a book's settings price by rule."""

from enum import Enum
from typing import Protocol

from planner.model.book import Settings
from planner.text.language import tr


class _OnLoom(Protocol):
    @property
    def article(self) -> str: ...

    @property
    def warp(self) -> str: ...


class SetupKind(Enum):
    """Each with the names of its two settings."""

    SAME_ARTICLE = "same_article_penalty", "same_article_hours"
    SAME_WARP = "same_warp_penalty", "same_warp_hours"
    FULL = "setup_penalty", "setup_hours"

    def __init__(self, penalty_field: str, hours_field: str) -> None:
        self.penalty_field, self.hours_field = penalty_field, hours_field

    @classmethod
    def between(cls, before: _OnLoom, after: _OnLoom) -> "SetupKind":
        if after.article and before.article == after.article:
            return cls.SAME_ARTICLE
        return cls.SAME_WARP if after.warp and before.warp == after.warp else cls.FULL

    def stated(self, settings: Settings) -> tuple[float | None, float | None]:
        """Its penalty and hours, where the book gives them."""
        return getattr(settings, self.penalty_field), getattr(settings, self.hours_field)

    @property
    def text(self) -> str:
        names = {
            SetupKind.SAME_ARTICLE: tr("Same article"),
            SetupKind.SAME_WARP: tr("Same warp"),
            SetupKind.FULL: tr("Full change"),
        }
        return names[self]
