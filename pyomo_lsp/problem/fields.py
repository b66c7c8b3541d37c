"""What an instance holds, and the keys of each part of its file, gathered from the declarations in `keys/`.

The schema, reading and writing, the typed classes, the models' parameters, the importer's columns, the flags
and the reference page follow from these; `declaration.py` says what each part of a declaration means.

To add a key, give the class of its subject a field with `field(default=LEFT_OUT, kw_only=True)`, so that the
constructor takes the arguments that it always has. Then run `python tools/generate.py`. A route or a resource
may have the key too if its class in `routing.py` gets a bare field of the same name, last and with a default.
"""

from dataclasses import dataclass, replace

from .declaration import ItemKey, Key, Keys, declared_on, shared_by
from .keys.costs import CostFields
from .keys.demand import DemandFields
from .keys.lots import LotFields
from .keys.machines import MachineFields
from .keys.names import NameFields
from .keys.promises import PromiseFields, Service
from .keys.released_order import ReleasedOrder
from .keys.stock import StockFields
from .routing import Resource, Route, Store, Use


@dataclass(frozen=True, eq=False, repr=False)
class InstanceFields(
    NameFields, DemandFields, CostFields, MachineFields, LotFields, StockFields, PromiseFields, ReleasedOrder
):
    """The data of an `Instance`, without the checks and conversions that are built on it."""


def _as_override(key: Key) -> Key:
    """A route that leaves one of its item's keys out holds None for it."""
    return replace(key, default=None, null_means=None, hint=None)


TOP_KEYS: Keys = declared_on(InstanceFields, Key)
ITEM_KEYS: Keys = declared_on(InstanceFields, ItemKey)
SERVICE_KEYS: Keys = declared_on(Service, Key)

MACHINE_KEYS: Keys = shared_by(Resource, TOP_KEYS)
"""Those that stand at the top for one machine, and in each resource for several."""
RESOURCE_KEYS: Keys = {**declared_on(Resource, Key), **MACHINE_KEYS}
STORE_KEYS: Keys = declared_on(Store, Key)

USE_KEYS: Keys = shared_by(Use, ITEM_KEYS)
"""Those that stand in the item for one machine, and in its routes' uses for several."""
OVERRIDE_KEYS: Keys = {name: _as_override(key) for name, key in shared_by(Route, ITEM_KEYS).items()}
"""Those that a route takes from its item unless it has its own."""
ROUTE_KEYS: Keys = {**declared_on(Route, Key), **OVERRIDE_KEYS}

FORMAT_VERSION = max(
    key.version
    for keys in (TOP_KEYS, ITEM_KEYS, SERVICE_KEYS, RESOURCE_KEYS, STORE_KEYS, ROUTE_KEYS)
    for key in keys.values()
)
"""The newest that this release reads."""
