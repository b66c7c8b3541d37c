"""Capacitated lot sizing under uncertain demand, with service levels and proven gaps.

Only the names in `__init__.pyi` are public. Each is imported when first used, which keeps start-up short.
"""

import lazy_loader as _lazy_loader

from .plugins.registration import register_plugins as _register_plugins

__version__ = "0.3.0"
__getattr__, _, __all__ = _lazy_loader.attach_stub(__name__, __file__)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


_register_plugins()
