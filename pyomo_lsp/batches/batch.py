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

from ..instance_files import read_promised
from ..io.files import PathLike, check_output, read_bytes, write_text
from ..io.json_text import format_json, parse_json
from ..methods.options import available_cores
from ..planning.solving import options_from
from ..problem.arguments import check_path, checked_list
from ..problem.errors import InputError
from ..problem.parsing import whole_number
from .cluster import run_on_cluster
from .local_pool import run_locally
from .worker import Json

_MOST_JOBS = 1024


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
    Gives an entry for each file, and calls `on_entry` with each as it is known.

    Raises `InputError` for a wrong option or folder. A file that is faulty or fails only gets an entry that
    says so.
    """
    if whole_number("jobs", jobs, 1, _MOST_JOBS) > 1 and scheduler:
        raise InputError("give either --jobs or --scheduler, not both")
    settings = _settings(options)
    threads = settings["threads"] or (1 if scheduler else max(available_cores() // jobs, 1))
    if isinstance(paths, str | os.PathLike):
        paths = [paths]
    paths = checked_list("paths", paths, "give the paths of instance files")
    for path in paths:
        check_path("paths", path)
    check_path("output_dir", output_dir)
    outputs = _outputs(paths, Path(output_dir))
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
            fingerprints[source] = _fingerprint(instance, settings)
            if done := _saved_entry(source, output, fingerprints[source]):
                record(done)
            else:
                yield source, {"instance": instance, "options": {**settings, "threads": threads}}

    answers: Any = run_on_cluster(still_to_do(), scheduler) if scheduler else run_locally(still_to_do(), jobs)
    with closing(answers):
        for source, answer in answers:
            if "error" in answer:
                status = "bad_input" if answer["is_bad_input"] else "failed"
                record(BatchEntry(source, status, error=answer["error"]))
            else:
                result = {**answer["result"], "fingerprint": fingerprints[source]}
                record(_save(source, outputs[source], result))
    # The inputs in their order; what is left are a cluster's workers that died.
    in_order = [entries.pop(source) for source in outputs]
    return in_order + list(entries.values())


def _settings(options: dict[str, Any]) -> Json:
    """The checked options that can be sent to a worker, and that a result's fingerprint covers."""
    settings = dict(vars(options_from(options)))
    del settings["log"], settings["progress"]
    if not settings["best_effort"]:
        del settings["best_effort"]  # so that results saved before that option keep their fingerprints
    return settings


def _fingerprint(instance: Json, settings: Json) -> str:
    return hashlib.sha256(json.dumps([instance, settings], sort_keys=True).encode()).hexdigest()


def _outputs(paths: Iterable[PathLike], folder: Path) -> dict[str, Path]:
    """Each input's result file, checked to be writable. An input that is given twice counts once."""
    source_at = {os.path.realpath(path): os.fspath(path) for path in paths}
    outputs = {source: folder / f"{stem}.json" for source, stem in _stems(list(source_at.values())).items()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made: {error.strerror}; choose another --output-dir") from None
    for output in outputs.values():
        overwritten = source_at.get(os.path.realpath(output))
        check_output(output, [".json"], inputs=[overwritten] if overwritten else [])
    return outputs


def _stems(sources: list[str]) -> dict[str, str]:
    """A distinct stem for each input. Those that share one get their folder's name in front."""
    stems = {source: Path(source).stem for source in sources}
    count = Counter(stem.casefold() for stem in stems.values())
    taken = {stem for stem in count if count[stem] == 1}
    for source in sorted(sources, key=os.path.abspath):  # so that the order of the inputs does not matter
        path = Path(os.path.abspath(source))
        if count[path.stem.casefold()] > 1:
            stem = f"{path.parent.name}-{path.stem}"
            while stem.casefold() in taken:
                stem += "+"
            taken.add(stem.casefold())
            stems[source] = stem
    return stems


def _entry(source: str, output: Path, result: Json) -> BatchEntry:
    figures = {key: result[key] for key in ("cost", "gap", "seconds", "stop_reason")}
    return BatchEntry(source, result["status"], output, **figures)


def _saved_entry(source: str, output: Path, fingerprint: str) -> BatchEntry | None:
    try:
        saved = parse_json(read_bytes(output))
        if saved["fingerprint"] != fingerprint:
            return None
        return replace(_entry(source, output, saved), skipped=True)
    except (InputError, KeyError, TypeError):
        return None


def _save(source: str, output: Path, result: Json) -> BatchEntry:
    try:
        write_text(output, format_json(result))
    except InputError as error:
        return BatchEntry(source, "failed", error=str(error))
    return _entry(source, output, result)
