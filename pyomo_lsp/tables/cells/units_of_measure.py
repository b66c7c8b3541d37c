"""Know the units that goods are counted in: pieces, weights and other measures, and packs."""

import re

from .units import plain

PIECES = "pieces"
_SIZES: dict[str, dict[float, str]] = {
    PIECES: {
        1: "pc pcs pce piece pieces ea each unit units un u no nos st stk stck stuck einheit einheiten unite "
        "unites ud uds und unidad unidades pza pieza piezas pz",
        12: "dozen dozens dz doz dutzend",
    },
    "weight": {
        1e-6: "mg",
        1e-3: "g gr gram grams gramm gramme grammes gramo gramos",
        1: "kg kgs kgm kilo kilogram kilograms kilogramm kilogramme kilogramo",
        1e3: "t to tonne tonnes tonnen tonelada",
        0.45359237: "lb lbs pound pounds",
        0.45359237 / 16: "oz ounce ounces",
    },
    "length": {
        1e-3: "mm millimeter millimetre",
        1e-2: "cm centimeter centimetre",
        1: "m mtr meter meters metre metres metro metros",
        1e3: "km",
        0.0254: "in inch inches",
        0.3048: "ft foot feet",
        0.9144: "yd yard yards",
    },
    "area": {1e-6: "mm2", 1e-4: "cm2", 1: "m2 sqm qm", 0.3048**2: "ft2 sqft"},
    "volume": {1e-3: "ml cm3", 1e-2: "cl", 1: "l ltr liter liters litre litres litro", 100: "hl", 1e3: "m3"},
}
_MEASURES = {
    name: (kind, size)
    for kind, sizes in _SIZES.items()
    for size, names in sizes.items()
    for name in names.split()
}
_PACKS = {
    name: names.split()[0]
    for names in (
        "box boxes bx boite boites caja cajas scatola doos schachtel kiste",
        "carton cartons ctn ct kar kart karton kartons",
        "case cases cs",
        "pack packs pk pak pck pkg packet packets package packages packung paquet paquete ve vpe",
        "pallet pallets pal plt palette paletten palettes palet",
        "bag bags sack sacks sac saco beutel",
        "roll rolls rol rl rolle rollen rouleau rollo",
        "drum drums barrel barrels fass",
        "crate crates",
        "tray trays",
        "bundle bundles bund",
        "pair pairs pr paar paire",
    )
    for name in names.split()
}


def kind_and_size(unit: str) -> tuple[str, float]:
    """Give what a unit measures, and its size. One that is not known is a kind of its own."""
    name = _bare(unit)
    return _MEASURES.get(name, (_PACKS.get(name, name), 1))


def is_unit(text: str) -> bool:
    return plain(text) in _MEASURES


def unit_in(heading: str) -> str:
    """Give the g of "Quantity (g)" or "Menge in g", or else nothing."""
    found = re.search(r"(?:[(\[]|\bin )(\w+)[)\]]?$", heading)
    return found[1] if found and is_unit(found[1]) else ""


def is_pack(unit: str) -> bool:
    return _bare(unit) in _PACKS


def is_unit_or_pack(unit: str) -> bool:
    return _bare(unit) in _MEASURES or is_pack(unit)


def _bare(unit: str) -> str:
    return re.sub(r"\(\w*\)$|\W", "", plain(unit))
