"""Write the source of the typed classes, and of `Instance.build`, from the declared keys.

Editors and type checkers read source and run nothing, so each keyword must stand there in full.
"""

import json
import re
import textwrap
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pyomo_lsp.problem import fields
from pyomo_lsp.problem.declaration import REQUIRED, Key, Keys, Kind, in_order
from pyomo_lsp.problem.demand import DISTRIBUTIONS
from pyomo_lsp.problem.dialect import python_name
from pyomo_lsp.problem.measures import MEASURES
from pyomo_lsp.problem.parsing import SCOPES

_WIDTH = 110
_NOTICE = "Written by `tools/generate.py`. Change the key in `problem/keys/`, and run that again."


class Types(NamedTuple):
    """What a caller may pass for a key, and what the attribute then holds."""

    accepted: str
    held: str = ""


def _one_of(words: Iterable[str]) -> Types:
    """An editor offers the words, and `str` admits one that was read from a table."""
    return Types(f"Literal[{', '.join(map(json.dumps, words))}] | str", "str")


_TYPES = {
    Kind.NAME: Types("Name", "str"),
    Kind.TEXT: Types("str", "str"),
    Kind.SWITCH: Types("bool | np.bool_", "bool"),
    Kind.MEASURE: _one_of(MEASURES),
    Kind.SCOPE: _one_of(SCOPES),
    Kind.DISTRIBUTION: _one_of(DISTRIBUTIONS),
    Kind.NUMBER: Types("Number", "float"),
    Kind.AMOUNT: Types("Number", "float"),
    Kind.SIZE: Types("Number", "float"),
    Kind.WHOLE_PERIODS: Types("Number", "int"),
    Kind.LEVEL: Types("Share", "float"),
    Kind.SHARE: Types("Share", "float"),
    Kind.SERIES: Types("Number | Numbers", "float | Floats"),
    Kind.LIST: Types("Numbers", "Floats"),
    Kind.LIST_WITH_GAPS: Types("NumbersWithGaps", "Floats"),
    Kind.LABELS: Types("Labels"),
    Kind.AMOUNTS_BY_NAME: Types("ByName[Number]", "Mapping[str, float]"),
    Kind.SIZES_BY_NAME: Types("ByName[Number]", "Mapping[str, float]"),
    Kind.SHARES_BY_NAME: Types("ByName[Share]", "Mapping[str, float]"),
}


class Section(NamedTuple):
    """A key that holds other parts. The `meaning` replaces one that speaks of a file."""

    nested: str
    types: Types
    meaning: str = ""


_SECTIONS = {
    "items": Section("Nested(Item, tuple)", Types("Iterable[Item]")),
    "service": Section("Nested(Service)", Types("Service | fields.Service"), "the promise, a `Service`"),
    "resources": Section(
        "Nested(Resource, tuple)",
        Types("Iterable[Resource | routing.Resource]"),
        "a `Resource` for each of several machines, in place of the one",
    ),
    "stores": Section(
        "Nested(Store, tuple)",
        Types("Iterable[Store | routing.Store]"),
        "a `Store` for each place with limited space",
    ),
    "routes": Section(
        "Nested(Route, tuple)",
        Types("Iterable[Route]", "tuple[Route, ...]"),
        "with `resources`, a `Route` for each way to make the item",
    ),
    "uses": Section(
        "Nested(Use, dict)",
        Types("Mapping[str, Use]", "Mapping[str, Use]"),
        "a `Use` by the name of each resource that a lot loads",
    ),
}


class TypedClass(NamedTuple):
    name: str
    keys: str
    """Their table's name in `fields.py`."""
    normal_form: str
    """The class in which an `Instance` holds it, if any."""
    summary: str


_CLASSES = (
    TypedClass("Item", "ITEM_KEYS", "", "Something that is made or bought, and then sold or used."),
    TypedClass(
        "Route",
        "ROUTE_KEYS",
        "routing.Route",
        "One way to make an item, or to buy it if it uses nothing. What it leaves out is the item's.",
    ),
    TypedClass("Use", "USE_KEYS", "routing.Use", "The time that a route's lot takes on one resource."),
    TypedClass(
        "Resource", "RESOURCE_KEYS", "routing.Resource", "A machine, a crew or anything else with a capacity."
    ),
    TypedClass(
        "Store", "STORE_KEYS", "routing.Store", "A warehouse or anything else whose space limits stock."
    ),
    TypedClass("Service", "SERVICE_KEYS", "fields.Service", "The service level that is promised."),
)

# By module, in the order of the imports: the names that the written source may need.
_IMPORTS = (
    {
        "abc": "abstractmethod",
        "collections.abc": "Iterable Mapping",
        "typing": "Any ClassVar Literal Self TypeVar",
    },
    {"numpy": "np"},
    {
        "...": "fields routing schema",
        "...arrays": "Floats",
        "..accepted": "UNCHANGED ByName Labels Name Number Numbers NumbersWithGaps Share",
        "..part": "Nested Part",
        "..spelling": "suggesting",
        **{f".{name.lower()}": name for name in sorted(typed.name for typed in _CLASSES)},
    },
)

_PART = '''
class {name}(Part):
    """{summary}

    The arguments become read-only attributes, with a NumPy array for numbers by period. None or NaN stands
    for the default. A wrong value raises `InputError`.

{meanings}
    """

{attributes}

{constants}

    @suggesting
    def __init__(
        self,
{parameters}
    ) -> None:
        self._hold(
{arguments}
        )

    @suggesting
    def with_changes(
        self,
        *,
{changes}
    ) -> Self:
        """Make a copy with other values for these arguments."""
        return self._changed(
{arguments}
        )
'''

_BUILDING = '''\
# In place of `Self`, which Jedi takes for this class and not for `Instance`.
_Instance = TypeVar("_Instance", bound="Building")


class Building:
    """The base class that gives `Instance` its calls with a keyword for each top-level key.

    Only their signatures are generated. They pass all keywords on to two methods that `Instance` has.
    """

    _NESTED: ClassVar[Mapping[str, Nested]] = {{
{nested}
    }}

    @classmethod
    @suggesting
    def build(
        cls: type[_Instance],
{parameters}
    ) -> _Instance:
        """Build an instance from its parts, with the checks of `from_dict`; raises `InputError`.

        `capacity`, `overtime`, `overtime_cost`, `carry_over` and `initial_setup` describe one machine. For
        several, give `resources`, and `routes` for each item. A date in `periods` is written as 2027-03-01.

{meanings}
        """
        return cls._built(
{arguments}
        )

    @suggesting
    def with_changes(
        self: _Instance,
        *parts: Item | Resource | Store | routing.Resource | routing.Store,
{changes}
    ) -> _Instance:
        """Make a changed copy, with the checks of `from_dict`; raises `InputError`.

        Each of the `parts` takes the place of the one with its name, or else is added. The keywords are those
        of `build`, and replace a whole value.
        """
        return self._changed(
            *parts,
{arguments}
        )

    @classmethod
    @abstractmethod
    def _built(cls, **arguments: Any) -> Self:
        """Do the work of `build`."""

    @abstractmethod
    def _changed(self, *parts: object, **arguments: Any) -> Self:
        """Do the work of `with_changes`. A keyword that was not given is `UNCHANGED`."""
'''


def typed_sources() -> dict[str, str]:
    """By file name."""
    sources = {f"{typed.name.lower()}.py": _module(_part(typed)) for typed in _CLASSES}
    return sources | {"building.py": _module(_building())}


def _part(typed: TypedClass) -> str:
    keys = getattr(fields, typed.keys)
    constants = [f"_KEYS = fields.{typed.keys}", f"_MODEL = schema.{typed.name}Data"]
    if typed.normal_form:
        constants.append(f"_NORMAL_FORM = ({typed.normal_form},)")
    if nested := _nested(keys):
        constants.append(f"_NESTED: ClassVar[Mapping[str, Nested]] = {{{', '.join(nested)}}}")
    return _PART.format(
        name=typed.name,
        summary=typed.summary,
        attributes=_lines(1, (f"{python_name(name)}: {_held(key)}" for name, key in keys.items())),
        constants=_lines(1, constants),
        meanings=_meanings(1, keys),
        **_signatures(keys, by_position="name"),
    )


def _building() -> str:
    items = Key(
        kind=Kind.SECTION, meaning="an `Item` for each product and component", version=1, name="items"
    )
    keys = in_order({"items": items, **fields.TOP_KEYS}, first=("items", "service"))
    return _BUILDING.format(
        nested=_lines(2, _nested(keys), end=","),
        meanings=_meanings(2, keys),
        **_signatures(keys, by_position="items"),
    )


def _nested(keys: Keys) -> list[str]:
    return [f'"{name}": {_SECTIONS[name].nested}' for name, key in keys.items() if key.kind is Kind.SECTION]


def _signatures(keys: Keys, by_position: str) -> dict[str, str]:
    """Only one argument may be given by position, so that the order of the others is no promise."""
    typed = {name: f"{python_name(name)}: {_accepted(key)}" for name, key in keys.items()}
    first = [typed[by_position]] if by_position in keys else []
    others = [typed[name] + _default(key) for name, key in keys.items() if name != by_position]
    return {
        "parameters": _lines(2, [*first, "*", *others], end=","),
        "changes": _lines(2, (f"{parameter} = UNCHANGED" for parameter in typed.values()), end=","),
        "arguments": _lines(3, (f"{name}={name}" for name in map(python_name, keys)), end=","),
    }


def _accepted(key: Key) -> str:
    types = _SECTIONS[key.name].types if key.kind is Kind.SECTION else _TYPES[key.kind]
    return types.accepted + ("" if key.default is REQUIRED else " | None")


def _held(key: Key) -> str:
    if key.kind is Kind.SECTION:
        return _SECTIONS[key.name].types.held
    return _TYPES[key.kind].held + (" | None" if key.default is None else "")


def _default(key: Key) -> str:
    if key.default is REQUIRED:
        return ""
    if key.kind is Kind.SECTION:
        return " = None"
    return f" = {json.dumps(key.default) if isinstance(key.default, str) else key.default}"


def _meanings(depth: int, keys: Keys) -> str:
    indent = "    " * depth
    return "\n".join(
        textwrap.fill(
            f"- `{python_name(name)}`{f' ({key.unit.value})' if key.unit else ''}: {_meaning(key)}",
            _WIDTH,
            initial_indent=indent,
            subsequent_indent=f"{indent}  ",
            break_on_hyphens=False,
        )
        for name, key in keys.items()
    )


_IN_PYTHON = {
    r"; see \[.*?\]\(.*?\)": "",
    r"\[(.*?)\]\(.*?\)": r"\1",
    r" [²³]": "",
    r"`null` is without limit": "infinity is without limit",
    r"`null`": "None",
    r"if true": "if True",
}


def _meaning(key: Key) -> str:
    section = _SECTIONS.get(key.name)
    text = (section and section.meaning) or key.meaning
    sentences = [text.removesuffix(".")]
    if key.kind is Kind.SERIES:
        sentences.append("One number, or one for each period")
    if default := _default_in_words(key):
        sentences.append(default)
    text = ". ".join(sentences) + ("" if sentences[-1].endswith("…") else ".")
    for in_the_manual, in_python in _IN_PYTHON.items():
        text = re.sub(in_the_manual, in_python, text)
    return text


def _default_in_words(key: Key) -> str:
    """What None stands for. That of a name speaks of a file, and a route's is its item's value."""
    words = key.default_in_words
    if key.default is not None or not words or key.name == "name" or key in fields.OVERRIDE_KEYS.values():
        return ""
    return f"It is {words}" if words.startswith("required") else f"If left out: {words}"


def _lines(depth: int, lines: Iterable[str], end: str = "") -> str:
    return "\n".join(f"{'    ' * depth}{line}{end}" for line in lines)


def _module(body: str) -> str:
    code = re.sub(r'""".*?"""|#[^\n]*|class \w+', "", body, flags=re.DOTALL)
    used = set(re.findall(r"(?<![.\w])\w+", code))
    blocks = ("\n".join(_imports(block, used)) for block in _IMPORTS)
    return "\n\n".join([f'"""{_NOTICE}"""', *filter(None, blocks), body])


def _imports(block: dict[str, str], used: set[str]) -> Iterator[str]:
    for module, offered in block.items():
        if names := ", ".join(name for name in offered.split() if name in used):
            yield "import numpy as np" if module == "numpy" else f"from {module} import {names}"
