"""The public names are those in the manual, and its examples run."""

import importlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("package", ["chordd.symbolic", "chordd.analysis"])
def test_the_public_names_exist_and_are_the_documented_ones(package):
    module = importlib.import_module(package)
    section = (
        (ROOT / "docs/reference/python.md").read_text(encoding="utf-8").split(f"## `{package}`")[1].split("\n## ")[0]
    )
    assert sorted(re.findall(r"^\| `(\w+)", section, re.MULTILINE)) == sorted(module.__all__)
    assert [getattr(module, name).__name__ for name in module.__all__] == module.__all__


def test_the_python_examples_in_the_manual_run():
    import doctest

    failed, attempted = doctest.testfile(str(ROOT / "docs/reference/python.md"), module_relative=False)
    assert (failed, attempted > 0) == (0, True)
