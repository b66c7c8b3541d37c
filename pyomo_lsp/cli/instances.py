"""`pyomo-lsp example`, `generate` and `export`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from . import options
from .console import emit

_output = click.option(
    "-o", "--output", metavar="FILE", help="Save it instead of printing it; an instance as .json or .xlsx."
)
_MODEL_FLAGS = ("formulation", "segments")


def _is_workbook(output: str | None) -> bool:
    from ..io.file_kinds import WORKBOOK, suffix_of

    return output is not None and suffix_of(output) == WORKBOOK


def _deliver(text: str, output: str | None, suffixes: Sequence[str]) -> None:
    from ..io.files import check_output, write_text

    if output is None:
        emit(text)
    else:
        check_output(output, suffixes)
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
    """Print a small instance to start from.

    With -o plant.xlsx, write a workbook to fill in, with machines, routes, a bill and open orders.
    """
    from importlib.resources import files

    from ..io.file_kinds import INSTANCE_SUFFIXES
    from ..models.formulations import THESIS, formulation_named

    instance_name = "plant.json" if _is_workbook(output) else "example.json"
    text = files("pyomo_lsp.data").joinpath(name or instance_name).read_text("utf-8")
    if formulation is not None:
        if name != "pyomo_model.py":
            raise click.UsageError("--formulation belongs to --pyomo-model; an instance has none.")
        text = text.replace(f'FORMULATION = "{THESIS}"', f'FORMULATION = "{formulation_named(formulation)}"')
    if name:
        _deliver(text, output, [Path(name).suffix])
    elif output and _is_workbook(output):
        _save_example_workbook(text, output)
    else:
        _deliver(text, output, INSTANCE_SUFFIXES)


def _save_example_workbook(text: str, output: str) -> None:
    import json

    from ..io.file_kinds import WORKBOOK
    from ..io.files import check_output
    from ..problem.instance import Instance
    from ..tables.plant_workbook.example import write_example

    check_output(output, [WORKBOOK])
    write_example(Instance.from_dict(json.loads(text)), output)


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
    from ..instance_files import write_instance
    from ..io.file_kinds import INSTANCE_SUFFIXES
    from ..io.files import check_output
    from ..io.json_text import format_json

    if output is not None:
        check_output(output, INSTANCE_SUFFIXES)
    instance = families.generate(**settings).with_service(target=target)
    if output is None:
        emit(format_json(instance.to_dict()))
    else:
        write_instance(instance, output)


@click.command()
@click.argument("instance_path", metavar="INSTANCE")
@click.option(
    "-o",
    "--output",
    required=True,
    metavar="FILE",
    help="The model as .lp or .mps; the instance as .xlsx or .json.",
)
@options.formulation
@options.segments
@options.service
def export(instance_path: str, output: str, formulation: str, segments: int, **service: Any) -> None:
    """Write the piecewise model for another solver, or the instance as a workbook or as JSON."""
    from .. import instance_files
    from ..io.file_kinds import INSTANCE_SUFFIXES
    from ..io.files import check_output
    from ..io.model_file import SUFFIXES, write_model

    check_output(output, [*SUFFIXES, *INSTANCE_SUFFIXES], [instance_path])
    is_model = Path(output).suffix.lower() in SUFFIXES
    for name in _MODEL_FLAGS:
        if options.is_given(name) and not is_model:
            raise click.UsageError(f"--{name} belongs to a model, as .lp or .mps; an instance has none.")
    instance = instance_files.read_promised(instance_path, service)
    if is_model:
        write_model(instance, output, segments, formulation)
    else:
        instance_files.write_instance(instance, output)
