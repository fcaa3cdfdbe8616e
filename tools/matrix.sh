#!/usr/bin/env bash
# Tests the wheel in dist on the oldest Python, NumPy and SciPy, and the last commit, installed from
# its git URL, on the newest. Given a version, such as 3.12, it tests only that commit on that one.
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

# The version, what to install, and any requirements to add.
run_tests() {
  local version=$1 source=$2 python
  shift 2
  python=$(find_python "$version" || true)
  if [ -z "$python" ]; then echo "Python $version is not installed, so it is NOT TESTED." && return; fi
  echo "Python $version, from $source $*"
  "$python" -m venv --clear "$scratch/venv"
  "$scratch/venv/bin/python" -m pip install --quiet --no-deps "$source"
  "$scratch/venv/bin/python" -m pip install --quiet --no-compile "sweepcov[test]" "$@"
  # Run as a script, pytest keeps the checkout's own package off the import path.
  (cd "$scratch" && venv/bin/python "$root/tools/smoke.py" &&
    venv/bin/pytest "$root/tests" -q -n auto --dist worksteal -m "not slow and not browser")
}

lowest() { sed -nE "s/.*\"$1>=([0-9.]+)\".*/$1==\1/p" "$root/pyproject.toml"; }

wheel=$(ls -t "$root"/dist/*cp311*.whl 2>/dev/null | head -n 1 || true)
repository=$root
if git -C "$root" rev-parse --verify --quiet HEAD >/dev/null 2>&1; then
  repository="git+file://$root"
fi

if [ $# -eq 0 ]; then
  run_tests 3.11 "${wheel:-$root}" "$(lowest numpy)" "$(lowest scipy)"
fi
run_tests "${1:-3.13}" "$repository"
