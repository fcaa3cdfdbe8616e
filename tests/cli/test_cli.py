import io
import json
import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import sweepcov as sc
from sweepcov.cli import _COMMANDS, _parser, main
from sweepcov.planning.methods import MethodSettings

GOOD = ["pois.csv", "--period", "1min", "--sensor", "2x10m/s"]


@pytest.fixture(autouse=True)
def pois(tmp_path):
    text = "name,position_m\n[red]A\x1b[2J,0\nB,100\nC,300\nD,400\nE,900\n"
    (tmp_path / "pois.csv").write_text(text)
    return text


def test_the_summary(cli):
    status, out, err = cli("solve", *GOOD, "--penalty", 0.1)
    assert (
        status == 0
        and out.startswith("2 sensors: 2 of 2 x 10 m/s\n")
        and "\n2 of 5 POIs late" in out
    )
    assert "Cost 6 (4 for lateness): proved optimal" in out and "0:01:20" in out and "parked" in out
    assert "[red]A\\x1b[2J" in out and "\x1b" not in out + err
    assert 'Positions: "position_m", in m.' in err


def test_every_option_reaches_the_plan_file(cli, tmp_path):
    words = (
        "--sensor 36km/h,cost=0.6,max_length=0.2km,name=quad --dwell 2s --penalty 3 --exponent 2"
    )
    words += (
        " --revisit round_trip --charge per_patrol --method ga --generations 4 --json -o p.json"
    )
    out = cli("solve", *GOOD, *words.split()).out
    assert out == (tmp_path / "p.json").read_text()
    result = sc.io.read_plan(io.StringIO(out))
    problem = result.problem
    assert problem.fleet[1] == sc.SensorType(10, None, 0.6, 200, "quad")
    assert (problem.penalty, problem.revisit, problem.charge) == (
        sc.Power(3, 2),
        "round_trip",
        "per_patrol",
    )
    assert (problem.dwells[0], result.method, len(result.history)) == (2, "ga", 5)


def test_standard_input(cli, pois, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(pois.encode("utf-16"))))
    assert json.loads(cli("solve", "-", *GOOD[1:], "--json").out)["cost"] == 42


def test_generate_writes_the_librarys_problem_and_a_large_plan_fits_a_screen(cli):
    err = cli(
        "generate", "--pois", 3000, "--sensors", 500, "--seed", 3, "-o", "g.csv", "--fleet", "f.csv"
    ).err
    command = err.removeprefix("Solve it with: sweepcov ").split()
    out = cli(*command, "--method", "greedy", "-o", "p.json").out
    assert len(out.splitlines()) <= 24
    assert sc.io.read_plan("p.json").plan == sc.solve(sc.generate(3000, 500, rng=3), "greedy").plan


def test_no_plan_exits_1_with_the_reason(cli):
    status, out, _ = cli("solve", *GOOD, "--on-time", "-o", "p.json", "-o", "p.csv")
    assert status == 1 and "1 more sensor of type 10 m/s would do" in out
    assert json.loads(Path("p.json").read_text())["status"] == "infeasible"
    assert not Path("p.csv").exists() and cli("check", "p.json").status == 1


def test_check(cli):
    cli("solve", *GOOD, "-o", "p.json")
    assert cli("check", "p.json").status == 0
    text = Path("p.json").read_text()
    Path("p.json").write_text(text.replace('"cost": 42.0', '"cost": 41.0'))
    status, out, _ = cli("check", "p.json")
    assert status == 1 and "stated as 41, but replays as 42" in out
    Path("p.json").write_text(text[:200])
    assert cli("check", "p.json").status == 2


def test_the_shortest_period_prints_and_saves_its_plan(cli):
    words = ["size", "pois.csv", "--sensor", "2x10m/s", "--shortest-period"]
    out = cli(*words, "-o", "p.json").out
    assert "as given: 80 s" in out and "parked" in out and cli("check", "p.json").status == 0
    assert json.loads(cli(*words, "--json").out)["problem"]["periods"] == [80] * 5


@pytest.mark.parametrize("more", [[], ["--tours"]])
def test_unflown_line_is_warned_of_with_the_option_that_mends_it(cli, more):
    Path("line.geojson").write_text('{"type": "LineString", "coordinates": [[0, 0], [0.3, 0]]}')
    words = ["solve", "line.geojson", "--period", "10min", "--sensor", "10m/s", *more]
    _, out, err = cli(*words, "--every", "1km", "-o", "r.html")
    assert "Unflown: 8 km of 33.4 km" in out and "8 km of the 33.4 km is never flown" in err
    assert "is never flown" in Path("r.html").read_text("utf-8")
    _, out, err = cli(*words, re.search(r"(--\S+), in place of --every", err)[1])
    assert "Warning" not in err and "33.4 km of inspection" in out


@pytest.mark.parametrize("command", _COMMANDS)
def test_help_has_examples_that_parse_and_a_meaning_and_default_for_each_setting(command):
    parser = _parser()._subparsers._group_actions[0].choices[command]
    examples = parser.format_help().partition("example:\n")[2].replace("\\\n", "").splitlines()
    assert {_parser().parse_args(shlex.split(line)[1:]).command for line in examples} == {command}
    for action in parser._actions[2:]:
        has_default = (
            action.default not in (None, False, []) or action.dest in MethodSettings.__annotations__
        )
        assert len(action.help.split()) > 2 and ("default" in action.help or not has_default)


def test_size_and_compare(cli):
    out = cli("size", *GOOD, "-o", "size.svg").out
    assert "Fewest on time: 3 sensors" in out and "as given: 80 s" in out
    assert "80 s" in cli("size", "pois.csv", "--sensor", "2x10m/s", "--shortest-period").out
    assert "--vary" in cli("size", *GOOD, "--sensor", "5m/s").err
    rows = cli("compare", *GOOD, "-o", "compare.svg").out.splitlines()[1:6]
    assert [row.split()[0] for row in rows] == ["exact", "milp", "greedy", "ga", "gasa"]
    assert Path("size.svg").exists() and Path("compare.svg").exists()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--period 4", '--period: "4" has no unit'),
        ("--period 4m", 'unknown unit of time, "m"'),
        ("--period -4min", '"-4min" must be positive'),
        ("--sensor 2x0m/s", '"0m/s" must be positive'),
        ("--sensor 2xnanm/s", "is not a speed"),
        ("--sensor 1.5x3m/s", "whole number"),
        ("--sensor 1,5m/s", "with a point"),
        ("--sensor 3m/s,colour=red", '"colour=red" is not'),
        ("--penalty nan", "--penalty must be finite"),
        ("--penalty 2 --on-time", "takes no --penalty"),
        ("--unit furlong", '"furlong" is no unit'),
        ("--time-limit 5", "has no unit"),
        ("--seed -1", "--seed"),
        ("--cooling 0.5", "not a setting of --method exact"),
        ("--where name", "COLUMN=VALUE"),
        ("--where name=Z", 'no row has "Z"'),
        ("--fleet absent.csv", "absent.csv: cannot be opened"),
        ("--name-column nope", 'no column is called "nope"'),
        ("-o pois.csv", "is an input file"),
        ("-o pois.csv/plan.json", "cannot be written"),
        ("-o m.plan --altitude 9m", "needs coordinates"),
        ("--bogus", "unrecognized"),
        ("--peroid 4min", "did you mean --period?"),
        ("--time_limit=4s", "did you mean --time-limit?"),
        ("--alt 4m", "did you mean --altitude?"),
        ("--method gready", "did you mean greedy?"),
    ],
)
def test_bad_input_gets_one_message_before_any_solving(cli, pois, words, message):
    status, out, err = cli("solve", *GOOD, *words.split())
    assert (status, out, err.count("error:")) == (2, "", 1) and message in err
    assert Path("pois.csv").read_text() == pois


@pytest.mark.parametrize(
    ("module", "words", "extra"),
    [
        ("matplotlib", ["-o", "p.png"], "plot"),
        ("shapely", ["--route", "line.gpx"], "geo"),
        ("jinja2", ["-o", "p.html"], "report"),
        ("xlsxwriter", ["-o", "p.xlsx"], "excel"),
    ],
)
def test_a_missing_extra_gets_the_install_command(cli, monkeypatch, module, words, extra):
    monkeypatch.setitem(sys.modules, module, None)
    Path("line.gpx").write_text("<gpx/>")
    status, _, err = cli("solve", *GOOD, *words)
    assert status == 2 and f'pip install ".[{extra}]"' in err


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX terminal")
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_plan(tmp_path, power_line):
    screen, terminal = os.openpty()
    words = [
        *power_line,
        "--method",
        "ga",
        "--generations",
        "1000000000",
        "-o",
        tmp_path / "p.json",
    ]
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "sweepcov", "solve", *words],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        os.close(terminal)
        shown = b""
        while b"ga: cost" not in shown:
            shown += os.read(screen, 4096)
        child.send_signal(signal.SIGINT)
        assert b"not proved optimal" in child.communicate()[0]
    os.close(screen)
    assert child.returncode == 130 and sc.io.check_plan(tmp_path / "p.json").ok


@pytest.mark.parametrize("command", _COMMANDS)
def test_help_fits_a_screen_and_help_all_has_every_option(capsys, command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")

    def printed(flag):
        with pytest.raises(SystemExit, match="0"):
            main([command, flag])
        return capsys.readouterr().out

    short, whole = printed("--help").splitlines(), printed("--help-all")
    assert len(short) <= 60 and all(len(line) <= 80 for line in short if "sweepcov " not in line)
    options = _parser()._subparsers._group_actions[0].choices[command]._option_string_actions
    assert all(flag in whole for flag in options)
