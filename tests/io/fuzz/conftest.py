import json
import re
from pathlib import Path

import pytest

import pyomo_lsp as lsp

from .plants import HISTORY, LOTS, TABLES, bikes

_OF_PYTHON = re.compile(r"Traceback|NoneType|\bnp\.|\barray\(|object at 0x|pydantic|Warning: .* encountered")
_ANSWERS = (0, 3, 4)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzz")

    def save(name, content):
        (folder / name).write_bytes(content)
        return folder / name

    return save


@pytest.fixture(scope="session")
def bikes_result():
    return lsp.solve(lsp.Instance.from_dict(bikes()), gap="20%").to_dict()


@pytest.fixture
def guarded(cli):
    """Run a command among the files of `bikes`, with an old `output` in its way.

    It must answer, or refuse in plain words that name one of the `causes` and leave every file as it was.
    """
    texts = {f"{role}.csv": text for role, text in TABLES.items()}
    texts |= {"bikes.json": json.dumps(bikes()), "lots.csv": LOTS, "history.csv": HISTORY}
    for name, text in texts.items():
        Path(name).write_text(text)

    def run(*arguments, output=None, causes):
        if output:
            Path(output).write_text("old")
        before = _files()
        ran = cli(*arguments, *(["-o", output] if output else []))
        after = _files()
        assert not _OF_PYTHON.search(ran.err + ran.out), ran
        if ran.code == 2:
            message = ran.err.partition("Error: ")[2]
            assert any(cause in message for cause in causes), ran.err
        else:
            assert ran.code in _ANSWERS, ran.err
            if output:
                assert after[output] and (ran.code or after[output] != b"old")
                after[output] = b"old"
        assert after == before
        return ran

    return run


def _files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}
