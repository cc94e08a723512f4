"""The unit tests of the page's scripts, in Node.js. They need no package."""

import subprocess
from pathlib import Path

import pytest

_OLDEST_NODE = 18


@pytest.mark.parametrize("path", sorted(Path(__file__).parent.glob("static/*.test.js")), ids=lambda path: path.name)
def test_script(path, require_program):
    node = require_program("node")
    if int(subprocess.check_output([node, "-p", "parseInt(process.versions.node)"])) < _OLDEST_NODE:
        pytest.skip(f"needs Node.js {_OLDEST_NODE} or later")
    run = subprocess.run([node, path], capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout + run.stderr
