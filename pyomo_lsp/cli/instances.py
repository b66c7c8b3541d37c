"""`pyomo-lsp example`, `generate` and `export`."""

from pathlib import Path
from typing import Any

import click

from . import options
from .console import emit

_output = click.option("-o", "--output", metavar="FILE", help="Save it instead of printing it.")


def _deliver(text: str, output: str | None, suffix: str = ".json") -> None:
    from ..io.files import check_output, write_text

    if output is None:
        emit(text)
    else:
        check_output(output, [suffix])
        write_text(output, text)


@click.command()
@click.option(
    "--schema", "name", flag_value="instance.schema.json", help="Print the instance format's JSON Schema."
)
@click.option(
    "--pyomo-model", "name", flag_value="pyomo_model.py", help="Print the model file for `pyomo solve`."
)
@click.option("--formulation", metavar="thesis|cycles", help="That of the model file.  [default: thesis]")
@_output
def example(name: str | None, formulation: str | None, output: str | None) -> None:
    """Print a small instance to start from."""
    from importlib.resources import files

    from ..models.formulations import THESIS, formulation_named

    name = name or "example.json"
    text = files("pyomo_lsp.data").joinpath(name).read_text("utf-8")
    if formulation is not None:
        if name != "pyomo_model.py":
            raise click.UsageError("--formulation belongs to --pyomo-model; an instance has none.")
        text = text.replace(f'FORMULATION = "{THESIS}"', f'FORMULATION = "{formulation_named(formulation)}"')
    _deliver(text, output, Path(name).suffix)


@click.command()
@click.option(
    "--family",
    default="ps9",
    show_default=True,
    help="a90 or a95 (set A), ps1 … ps10 (set B), tight, or with a bill: tree or works.",
)
@click.option("--items", type=int, help="Number of items.  [default: the family's]")
@click.option("--periods", type=int, help="Number of periods.  [default: the family's]")
@click.option("--seed", default=1, show_default=True, help="The same seed gives the same instance.")
@click.option(
    "--measure",
    default="beta",
    show_default=True,
    metavar="beta|gamma|delta|certain",
    help="The service measure. `certain`, for tree and works, is known demand that must be met.",
)
@click.option("--target", metavar="LEVEL", help="The service target.  [default: the family's]")
@_output
def generate(output: str | None, target: str | None, **settings: Any) -> None:
    """Print a random benchmark instance."""
    from ..generators import families
    from ..io.json_text import format_json

    instance = families.generate(**settings).with_service(target=target)
    _deliver(format_json(instance.to_dict()), output)


@click.command()
@click.argument("instance_path", metavar="INSTANCE")
@click.option("-o", "--output", required=True, metavar="FILE", help="An .lp or .mps file.")
@options.formulation
@options.segments
@options.service
def export(instance_path: str, output: str, formulation: str, segments: int, **service: Any) -> None:
    """Write the piecewise model for another solver."""
    from ..io.files import check_output
    from ..io.instance_file import read_promised
    from ..io.model_file import SUFFIXES, write_model

    check_output(output, SUFFIXES, [instance_path])
    write_model(read_promised(instance_path, service), output, segments, formulation)
