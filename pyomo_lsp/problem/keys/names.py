"""The keys that say what the instance, its items and its periods are called."""

from dataclasses import dataclass
from typing import Annotated

from ..declaration import Column, Flag, ItemKey, Key, Kind


@dataclass(frozen=True, eq=False, repr=False)
class NameFields:
    name: Annotated[
        str,
        Key(
            kind=Kind.NAME,
            meaning="what results and reports call the instance",
            version=1,
            default=None,
            null_means="instance",
            default_in_words="the file's name without its ending",
        ),
    ]
    item_names: Annotated[
        tuple[str, ...], ItemKey(kind=Kind.NAME, meaning="unique among the items", version=1, name="name")
    ]
    periods: Annotated[
        tuple[str, ...],
        Key(
            kind=Kind.LABELS,
            meaning="a label for each period",
            version=1,
            default=None,
            default_in_words="1, 2, …",
        ),
    ]
    descriptions: Annotated[
        tuple[str, ...],
        ItemKey(
            kind=Kind.TEXT,
            meaning="shown beside the name",
            version=2,
            name="description",
            default=None,
            null_means="",
            column=Column(
                "description desc itemdescription productdescription partdescription materialdescription "
                "bezeichnung artikelbezeichnung beschreibung kurztext materialkurztext designation libelle "
                "descripcion descrizione omschrijving descricao itemname productname partname name"
            ),
            flag=Flag("A description", metavar="TEXT"),
        ),
    ]
