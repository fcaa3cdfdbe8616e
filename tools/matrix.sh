#!/usr/bin/env bash
# Tests an installed copy on the oldest Python, NumPy and SciPy, on the newest, and briefly between.
# Each is installed another way: from the wheel in dist, from the git URL, and from the checkout.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset PYTHONDONTWRITEBYTECODE  # Only what is imported gets compiled, and once.

find_python() {
  local candidate
  for candidate in "python$1" "$(pyenv root 2>/dev/null)"/versions/"$1".*/bin/python; do
    if "$candidate" -c '' 2>/dev/null; then echo "$candidate" && return; fi
  done
}

# The version, what to install, the tests to run, and any requirements to add.
run_tests() {
  local version=$1 source=$2 tests=$3 python
  shift 3
  python=$(find_python "$version" || true)
  if [ -z "$python" ]; then echo "Python $version is not installed, so it is NOT TESTED." && return; fi
  echo "Python $version, from $source $*"
  "$python" -m venv --clear "$scratch/venv"
  "$scratch/venv/bin/python" -m pip install --quiet --no-compile "sweepcov[test] @ $source" "$@"
  # Run as a script, pytest keeps the checkout's own package off the import path.
  (cd "$scratch" && venv/bin/python "$root/tools/smoke.py" &&
    venv/bin/pytest "$root/$tests" -q -n auto --dist worksteal -m "not slow and not browser")
}

lowest() { sed -nE "s/.*\"$1>=([0-9.]+)\".*/$1==\1/p" "$root/pyproject.toml"; }

checkout="file://${root// /%20}"
wheel=$checkout repository=$checkout
if built=$(cd "$root" && ls -t dist/*cp311*.whl 2>/dev/null); then
  wheel="$checkout/$(head -n 1 <<<"$built")"
fi
if git -C "$root" rev-parse --verify --quiet HEAD >/dev/null 2>&1; then
  repository="git+$checkout"
fi

run_tests 3.11 "$wheel" tests "$(lowest numpy)" "$(lowest scipy)"
run_tests 3.12 "$repository" tests/cli
run_tests 3.13 "$checkout" tests
