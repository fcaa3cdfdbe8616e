"""Every example in the README and the manual runs, and prints what it shows."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys

import matplotlib
import pytest
from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def without_runtimes(text):
    return re.sub(r"(?<=\(exact, )[\d.e-]+ s|\d+\.\d{3} s$", "T s", text, flags=re.MULTILINE)


def run_console(cli, block):
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, _, shown = example.replace("\\\n", "").partition("\n")
        program, *words = shlex.split(command)
        assert program == "sweepcov"
        status, out, err = cli(*words)
        out += f"[exit status {status}]\n" * (status != 0)
        # An example may show the notices on standard error, or leave them out.
        outputs = [without_runtimes(text) for text in (out, err + out)]
        matches = doctest.OutputChecker().check_output
        assert any(matches(without_runtimes(shown), text, FLAGS) for text in outputs), err + out


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if BLOCK.search(page.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_examples(page, cli, tmp_path):
    matplotlib.use("agg")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    names = {}
    for language, file, block in BLOCK.findall(page.read_text("utf-8")):
        if file:
            (tmp_path / file).write_text(block, "utf-8")
        elif language == "console":
            run_console(cli, block)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            report = []
            outcome = doctest.DocTestRunner(verbose=False).run(
                test, out=report.append, clear_globs=False
            )
            assert outcome.attempted and not outcome.failed, "".join(report)
            names = test.globs
        else:
            assert language == "sh"  # Builds and installs, which .ci/run does.


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_index_lists_every_page():
    listed = re.findall(r"\]\(([^)#]+)", (ROOT / "docs/README.md").read_text("utf-8"))
    assert {page.name for page in PAGES} - set(listed) == {"README.md"}


@pytest.mark.slow
def test_the_quick_experiment_runs_and_resumes(tmp_path):
    command = [sys.executable, ROOT / "benchmarks/experiment.py", "--quick", "--folder", tmp_path]
    first = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "Table 1" in first.stdout and "Table 2" in first.stdout
    assert (tmp_path / "convergence.png").exists()

    journal = tmp_path / "runs.jsonl"
    journal.write_text(journal.read_text()[:-20])  # As if it was stopped while writing.
    second = subprocess.run(command, capture_output=True, text=True, check=True)
    assert re.findall(r"(\d+) of", second.stderr) == [*"000001"]
    assert second.stdout.partition("Table 2")[2] == first.stdout.partition("Table 2")[2]
