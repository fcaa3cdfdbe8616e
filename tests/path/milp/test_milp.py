import math
import sys
from unittest import mock

import oracle
import pytest
from problems import EXAMPLE, reference_cases, varied

import sweepcov as sc
from sweepcov.path.milp import _child, _worker


@pytest.fixture
def in_this_process(monkeypatch):
    """The child's work without its second of importing SciPy. The other tests start it in full."""

    def start(folder):
        _worker.answer_in(folder)
        return mock.MagicMock(returncode=0)

    monkeypatch.setattr(_child, "_start", start)


@pytest.mark.highs
@pytest.mark.parametrize("formulation", ["flow", "cover"])
@reference_cases
def test_reference_optima(problem, optimum, formulation, in_this_process):
    result = sc.solve(problem, "milp", formulation=formulation, tolerance=1e-7)
    assert result.status == ("optimal" if optimum < math.inf else "infeasible")
    assert result.cost == pytest.approx(optimum)
    assert result.lower_bound <= optimum * (1 + 1e-9)
    if result.plan is not None:
        assert oracle.plan_cost(problem, result.plan) == pytest.approx(optimum)


@pytest.mark.highs
@pytest.mark.parametrize("seed", range(12))
def test_agreement_with_exact(seed):
    problem = varied(seed, 50 + 9 * seed, 5)
    milp, exact = (sc.solve(problem, method, tolerance=1e-7) for method in ("milp", "exact"))
    assert milp.status == exact.status != "feasible"
    assert milp.cost == pytest.approx(exact.cost)


@pytest.mark.slow
@pytest.mark.parametrize("formulation", ["flow", "cover"])
@pytest.mark.parametrize(("rate", "cost"), [(1e9, 1), (1e-9, 1e-9), (1e25, 1e20), (0, 0)])
def test_costs_far_from_one(formulation, rate, cost):
    # Only the slow sensor first keeps all on time, so the first plan is dearer by far.
    fleet = [sc.SensorType(speed, cost=cost) for speed in (10, 1)]
    problem = sc.Problem([0, 10, 500, 600], 20, fleet, penalty=sc.Linear(rate))
    result = sc.solve(problem, "milp", formulation=formulation)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(oracle.optimum(problem), rel=1e-4, abs=0)


@pytest.mark.parametrize(("formulation", "size"), [("cover", (2000, 350)), ("flow", (20_000, 10))])
def test_a_program_too_large_is_refused_with_an_alternative(formulation, size):
    with pytest.raises(sc.InputError, match=r'too large for memory.*"exact"'):
        sc.solve(sc.generate(*size), "milp", formulation=formulation)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a shell script")
def test_a_crash_of_the_solver_is_reported_and_proves_nothing(tmp_path, monkeypatch):
    (crash := tmp_path / "python").write_text("#!/bin/sh\necho MemoryError >&2\nexit 9\n")
    crash.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(crash))
    result = sc.solve(EXAMPLE, "milp")
    assert result.status == "unknown" and "status 9 (MemoryError)" in result.message


def test_odd_entries_in_the_import_path_do_no_harm(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [tmp_path, None, b"bytes", *sys.path])
    assert sc.solve(EXAMPLE, "milp").cost == pytest.approx(9)


@pytest.mark.parametrize("executable", [None, "", "absent", __file__])
def test_no_usable_interpreter_is_reported(monkeypatch, executable):
    monkeypatch.setattr(sys, "executable", executable)
    result = sc.solve(EXAMPLE, "milp")
    assert result.status == "unknown" and "sys.executable" in result.message
