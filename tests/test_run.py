import ast
import re
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.server import run
from tests.support.tools import ROOT


def pins(group):
    text = (ROOT / f"requirements/{group}.txt").read_text()
    return set(re.findall(r"^([\w.-]+)==(\S+)", text, re.MULTILINE))


@pytest.mark.parametrize("group", ["runtime", "dev"])
def test_the_lock_satisfies_pyproject(group):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    wanted = project["project"]["dependencies"] + project["dependency-groups"].get(group, [])
    locked = pins(group)
    for need in map(Requirement, wanted):
        versions = [version for name, version in locked if name == canonicalize_name(need.name)]
        assert versions, f"{need} is not locked: run `./run lock`"
        assert all(v in need.specifier for v in versions), f"{need} has changed: run `./run lock`"


def test_tests_run_on_the_versions_that_users_get():
    assert pins("runtime") < pins("dev")


def test_no_lock_names_a_registry():
    for lock in (ROOT / "requirements").iterdir():
        assert "://" not in lock.read_text()
    assert '"resolved"' not in (ROOT / "package-lock.json").read_text()


def test_an_old_python_is_told_what_is_needed():
    ast.parse((ROOT / "run").read_text(), feature_version=(3, 6))
    code = "import runpy, sys; sys.version_info = (3, 10, 0); runpy.run_path(sys.argv[1])"
    done = run(sys.executable, "-c", code, ROOT / "run")
    assert (done.returncode, done.stdout) == (2, "")
    assert "needs Python 3.11 or newer" in done.stderr
