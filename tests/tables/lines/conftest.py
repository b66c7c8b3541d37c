from ..demand.conftest import history

__all__ = ["history"]
