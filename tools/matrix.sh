#!/usr/bin/env bash
# Tests an installed copy on the oldest Python, NumPy and SciPy, on the newest, and briefly between.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

find_python() {
  local candidate
  for candidate in "python$1" "$(pyenv root 2>/dev/null)"/versions/"$1".*/bin/python; do
    if "$candidate" -c '' 2>/dev/null; then echo "$candidate" && return; fi
  done
}

# The version, the tests to run, and any requirements to add.
run_tests() {
  local version=$1 tests=$2 python
  shift 2
  python=$(find_python "$version" || true)
  if [ -z "$python" ]; then echo "Python $version is not installed, so it is NOT TESTED." && return; fi
  echo "Python $version $*"
  "$python" -m venv --clear "$scratch/venv"
  "$scratch/venv/bin/python" -m pip install --quiet "$root[test]" "$@"
  # Run as a script, pytest keeps the checkout's own package off the import path.
  (cd "$scratch" && venv/bin/python "$root/tools/smoke.py" &&
    venv/bin/pytest "$root/$tests" -q -n auto --dist worksteal -m "not slow and not browser")
}

lowest() { sed -nE "s/.*\"$1>=([0-9.]+)\".*/$1==\1/p" "$root/pyproject.toml"; }

run_tests 3.11 tests "$(lowest numpy)" "$(lowest scipy)"
run_tests 3.12 tests/cli
run_tests 3.13 tests
