"""Solve many instance files, with one result file each."""

import hashlib
import json
import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..io.files import PathLike, check_output, read_bytes, write_text
from ..io.instance_file import read_promised
from ..io.json_text import format_json, parse_json
from ..methods.options import available_cores
from ..planning.solving import options_from
from ..problem.errors import InputError
from ..problem.parsing import whole_number
from .cluster import run_on_cluster
from .local_pool import run_locally
from .worker import Json


@dataclass(frozen=True)
class BatchEntry:
    """What became of one input. `status` is the result's, or "bad_input" or "failed" with an `error`."""

    source: str
    status: str
    output: Path | None = None
    skipped: bool = False
    cost: float | None = None
    gap: float | None = None
    seconds: float | None = None
    stop_reason: str | None = None
    error: str | None = None


def batch(
    paths: Iterable[PathLike],
    output_dir: PathLike,
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    on_entry: Callable[[BatchEntry], None] | None = None,
    **options: Any,
) -> list[BatchEntry]:
    """Solve each file on `jobs` local processes or a Dask cluster, with the `options` of `solve`.

    Results are written as they finish. One that is already there for the same instance and options is kept.
    """
    if whole_number("jobs", jobs, 1, 1024) > 1 and scheduler:
        raise InputError("give either --jobs or --scheduler, not both")
    settings = {
        key: value for key, value in vars(options_from(options)).items() if key not in ("log", "progress")
    }
    if not settings["best_effort"]:
        del settings["best_effort"]  # so that results saved before that option keep their fingerprints
    threads = settings["threads"] or (1 if scheduler else max(available_cores() // jobs, 1))
    outputs = _outputs([paths] if isinstance(paths, str | os.PathLike) else paths, Path(output_dir))
    entries: dict[str, BatchEntry] = {}
    fingerprints: dict[str, str] = {}

    def record(entry: BatchEntry) -> None:
        entries[entry.source] = entry
        if on_entry:
            on_entry(entry)

    def still_to_do() -> Iterator[tuple[str, Json]]:
        for source, output in outputs.items():
            try:
                instance = read_promised(source, options).to_dict()
            except InputError as error:
                record(BatchEntry(source, "bad_input", error=str(error).removeprefix(f"{source}: ")))
                continue
            fingerprints[source] = hashlib.sha256(
                json.dumps([instance, settings], sort_keys=True).encode()
            ).hexdigest()
            if done := _saved_entry(source, output, fingerprints[source]):
                record(done)
            else:
                yield source, {"instance": instance, "options": {**settings, "threads": threads}}

    answers: Any = run_on_cluster(still_to_do(), scheduler) if scheduler else run_locally(still_to_do(), jobs)
    with closing(answers):
        for source, answer in answers:
            if "error" in answer:
                record(
                    BatchEntry(
                        source, "bad_input" if answer["is_bad_input"] else "failed", error=answer["error"]
                    )
                )
            else:
                record(
                    _save(source, outputs[source], {**answer["result"], "fingerprint": fingerprints[source]})
                )
    return [entries.pop(source) for source in outputs] + list(entries.values())


def _outputs(paths: Iterable[PathLike], folder: Path) -> dict[str, Path]:
    """<stem>.json for each input; inputs that share a stem get their folder's name in front."""
    sources = list({os.path.realpath(path): os.fspath(path) for path in paths}.values())
    stems = Counter(Path(source).stem.casefold() for source in sources)
    taken = {stem for stem, count in stems.items() if count == 1}
    outputs = {source: folder / f"{Path(source).stem}.json" for source in sources}
    for source in sorted(sources, key=os.path.abspath):
        path = Path(os.path.abspath(source))
        if stems[path.stem.casefold()] > 1:
            name = f"{path.parent.name}-{path.stem}"
            while name.casefold() in taken:
                name += "+"
            taken.add(name.casefold())
            outputs[source] = folder / f"{name}.json"
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made: {error.strerror}; choose another --output-dir") from None
    by_place = {os.path.realpath(source): [source] for source in sources}
    for output in outputs.values():
        check_output(output, [".json"], by_place.get(os.path.realpath(output), ()))
    return outputs


def _entry(source: str, output: Path, result: Json) -> BatchEntry:
    figures = {key: result[key] for key in ("cost", "gap", "seconds", "stop_reason")}
    return BatchEntry(source, result["status"], output, **figures)


def _saved_entry(source: str, output: Path, fingerprint: str) -> BatchEntry | None:
    try:
        saved = parse_json(read_bytes(output))
        return (
            replace(_entry(source, output, saved), skipped=True)
            if saved["fingerprint"] == fingerprint
            else None
        )
    except (InputError, KeyError, TypeError):
        return None


def _save(source: str, output: Path, result: Json) -> BatchEntry:
    try:
        write_text(output, format_json(result))
    except InputError as error:
        return BatchEntry(source, "failed", error=str(error))
    return _entry(source, output, result)
