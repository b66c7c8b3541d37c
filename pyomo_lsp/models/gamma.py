"""The γ model: equations 44–46 of Sidhu (2024)."""

from .parameters import Model
from .shared import shared_model


def gamma_model() -> Model:
    """Declare the AbstractModel for γ and δ. Backlog is convex, so segments fill in order unaided."""
    return shared_model("gamma", measures=("gamma", "delta"))
