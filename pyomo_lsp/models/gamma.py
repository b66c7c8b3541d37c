"""The γ model: equations 44–46 of Sidhu (2024)."""

from .formulations import THESIS, formulation_named
from .parameters import Model
from .shared import shared_model


def gamma_model(formulation: str = THESIS) -> Model:
    """Declare the AbstractModel for γ and δ. Backlog is convex, so segments fill in order unaided.

    With `formulation="cycles"`, any solver finishes it far sooner. `pyomo_data` needs the same argument.
    """
    return shared_model("gamma", measures=("gamma", "delta"), formulation=formulation_named(formulation))
