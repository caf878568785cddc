import ast
import re
import runpy
import shutil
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


def run_as(version, folder, *programs):
    """A copy of ./run with no .venv, which takes itself for `version`, and has only `programs`."""
    script = shutil.copy(ROOT / "run", folder)
    for name, says in programs:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"#!/bin/sh\n{says}\n")
        (folder / name).chmod(0o755)
    code = f"import runpy, sys; sys.version_info = {version}; del sys.argv[0]\n"
    code += "runpy.run_path(sys.argv[0], run_name='__main__')"
    return run(sys.executable, "-c", code, script, "demo", env={"PATH": str(folder)})


def test_an_old_python_can_read_the_script():
    ast.parse((ROOT / "run").read_text(), feature_version=(3, 6))


@pytest.mark.parametrize("version", [(3, 10, 0), (3, 15, 0)])
def test_an_unsuitable_python_is_told_what_is_needed_and_installs_nothing(version, tmp_path):
    done = run_as(version, tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"needs Python 3.11 or newer, up to 3.14. This is 3.{version[1]}." in done.stderr
    assert "Install 3.14" in done.stderr
    assert not (tmp_path / ".venv").exists()


def test_a_suitable_python_on_the_path_is_named_if_it_really_runs(tmp_path):
    programs = [("python3.14", "exit 127"), ("python3.13", "echo 3.13")]
    done = run_as((3, 15, 0), tmp_path, *programs, (".venv/bin/python", "echo 3.15"))
    assert done.stderr.endswith(f"You have one. Run: python3.13 {tmp_path / 'run'} demo\n")


@pytest.mark.parametrize(("made_by", "kept"), [("3.12", True), ("3.15", False)])
def test_an_environment_is_made_again_only_if_an_unsuitable_python_left_it(made_by, kept, tmp_path):
    python = tmp_path / ".venv/bin/python"
    python.parent.mkdir(parents=True)
    python.write_text(f"#!/bin/sh\necho {made_by}\n")
    python.chmod(0o755)
    runpy.run_path(shutil.copy(ROOT / "run", tmp_path))["make_environment"]()
    assert (run(python, "--version").stdout.strip() == made_by) == kept
