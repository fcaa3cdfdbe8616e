#!/usr/bin/env bash
# Tests the wheel in dist under each Python given, or else under 3.11, 3.12 and 3.13.
# With 3.11 it takes the lowest NumPy and SciPy allowed. A missing interpreter is a failure.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset PYTHONDONTWRITEBYTECODE  # Only what is imported gets compiled, and once.

lowest() { sed -nE "s/.*\"$1>=([0-9.]+)\".*/$1==\1/p" "$root/pyproject.toml"; }

[ $# -gt 0 ] || set -- 3.11 3.12 3.13
pythons=()
for version in "$@"; do
  pythons+=("$(bash "$root/tools/find-python.sh" "$version")")
done
wheel=$(ls -t "$root"/dist/*abi3*.whl | head -n 1)

for python in "${pythons[@]}"; do
  pins=()
  if [[ $("$python" --version) == "Python 3.11."* ]]; then
    pins=("$(lowest numpy)" "$(lowest scipy)")
  fi
  echo "$("$python" --version), with $(basename "$wheel") ${pins[*]}"
  "$python" -m venv --clear "$scratch/venv"
  install=("$scratch/venv/bin/python" -m pip install --quiet --no-compile)
  "${install[@]}" "$wheel" "${pins[@]}"
  (cd "$scratch" && venv/bin/python "$root/tools/smoke.py")
  # It is one wheel for all, so the versions between the first and the last get only that much.
  if [[ $python == "${pythons[0]}" || $python == "${pythons[-1]}" ]]; then
    "${install[@]}" "$wheel[test]" "${pins[@]}"
    # Run as a script, pytest keeps the checkout's own package off the import path.
    (cd "$scratch" &&
      venv/bin/pytest "$root/tests" -q -n auto --dist worksteal -m "not slow and not browser")
  fi
done
