"""The promise that programs keep working. data/public.txt may grow, but no line of it may go."""

import inspect
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import ROOT

import sweepcov as sc
from sweepcov.cli import _parser
from sweepcov.io._options import NetworkOptions, Options
from sweepcov.planning.methods import METHODS, settings_of

NAMES = {
    f"{prefix}{name}": getattr(module, name)
    for prefix, module in (("", sc), ("io.", sc.io), ("plot.", sc.plot))
    for name in module.__all__
}


def arguments_of(name, function):
    """A line for each argument, with its place if it can be given by position, and its default."""
    yield name
    for place, argument in enumerate(inspect.signature(function).parameters.values()):
        where = "" if argument.kind is argument.KEYWORD_ONLY else f"{place}:"
        default = "" if argument.default is argument.empty else f"={argument.default!r}"
        if argument.kind is not argument.VAR_KEYWORD:
            yield f"{name}({where}{argument.name}{default})"


def interface():
    for name, thing in NAMES.items():
        yield name
        if inspect.isfunction(thing) or (
            inspect.isclass(thing) and not issubclass(thing, Exception)
        ):
            yield from arguments_of(name, thing)
        if inspect.isclass(thing):
            members = {*vars(thing), *inspect.get_annotations(thing)}
            yield from (f"{name}.{member}" for member in members if not member.startswith("_"))
    yield from (f"io.read_pois({option})" for option in Options.__annotations__)
    yield from (f"io.read_network({option})" for option in NetworkOptions.__annotations__)
    yield from (
        f"solve({method}, {setting})" for method in METHODS for setting in settings_of(method)
    )
    for command, parser in _parser()._subparsers._group_actions[0].choices.items():
        yield from (f"sweepcov {command} {flag}" for flag in parser._option_string_actions)


def test_the_public_interface_is_as_pinned():
    assert set(interface()) == set(
        (Path(__file__).parent / "data/public.txt").read_text().splitlines()
    )


@pytest.fixture
def tools(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")


def test_the_reference_is_current_and_has_every_public_name(tools):
    from reference import PAGE, page

    assert PAGE.read_text("utf-8") == page(), "run `make reference`"
    assert set(NAMES) - set(re.findall(r"^## (.+)", page(), re.MULTILINE)) == {"io", "plot"}


def test_lint_finds_a_docstring_that_has_drifted(tools):
    from docstrings import mismatches

    def drifted(kept, added):
        """Do nothing.

        Parameters
        ----------
        kept, removed
            Anything.
        """

    assert list(mismatches(drifted)) == [
        "added is not described",
        "removed is described, but is not there",
    ]


def test_a_missing_extension_says_how_to_build_it(tmp_path):
    unbuilt = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(Path(sc.__file__).parent, tmp_path / "sweepcov", ignore=unbuilt)
    run = subprocess.run(
        [sys.executable, "-S", "-c", "import sweepcov"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert "ImportError" in run.stderr and "pip install" in run.stderr


def test_the_matrix_fails_when_an_interpreter_is_missing():
    run = subprocess.run(["bash", ROOT / "tools/matrix.sh", "2.9"], capture_output=True, text=True)
    assert run.returncode != 0 and "Python 2.9 is not installed" in run.stderr
