"""An error from Python names the keyword, and the same error from the command the option."""

import ast
import re
from pathlib import Path

import pytest

import sweepcov as sc

PACKAGE = Path(sc.__file__).parent


def test_only_the_command_spells_a_flag():
    spelled = [
        (path.name, node.value)
        for path in PACKAGE.rglob("*.py")
        if "cli" not in path.relative_to(PACKAGE).parts
        for node in ast.walk(ast.parse(path.read_text("utf-8")))
        if isinstance(node, ast.Constant) and re.search(r"(^|[\s(])--[a-z]", str(node.value))
    ]
    assert spelled == []


@pytest.mark.parametrize(
    ("table", "keyword", "flag"),
    [
        ("position\n5", 'unit="km"', "--unit km"),
        ("km\n1\nx", "skip_incomplete=True", "--skip-incomplete"),
        ("gap_m\n1\n2", 'gap_to="next"', "--gap-to next"),
        ("km,period a,period b\n1,2,3", 'period_column="period a"', "--period-column 'period a'"),
    ],
)
def test_one_error_in_both_spellings(cli, table, keyword, flag):
    Path("t.csv").write_text(table)
    assert flag in cli("solve", "t.csv", "--sensor", "1m/s").err
    with pytest.raises(sc.InputError) as refusal:
        sc.io.read_pois("t.csv")
    assert keyword in str(refusal.value) and "--" not in str(refusal.value)


def test_a_methods_setting_is_named_as_its_option(cli, power_line):
    err = cli("solve", *power_line, "--method", "ga", "--mutation-rate", 2).err
    assert "--mutation-rate must be between 0 and 1" in err
