#!/usr/bin/env bash
# Runs the tests on a copy built with bounds checks, AddressSanitizer and UBSan. Needs GCC on Linux.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
python=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

tar -C "$root" --exclude='*.so' --exclude=__pycache__ -cf - \
  sweepcov tests tools docs examples benchmarks README.md LICENSE pyproject.toml setup.py |
  tar -C "$scratch" -xf -
cd "$scratch"
SWEEPCOV_CHECKED=1 "$python" -m pip install --quiet --no-deps --target installed .
rm -r sweepcov build
grep -q __asan_init installed/sweepcov/_core.*.so

export PYTHONPATH="$scratch/installed" PYTHONMALLOC=malloc
# Python leaves memory behind at exit by design; tests/path/test_native.py watches for leaks.
export ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1
preload="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)"
LD_PRELOAD=$preload "$python" -m pytest tests -n auto --dist worksteal --capture=sys \
  -m "not highs and not memory and not slow" \
  --ignore={tests/cli,tests/flying,tests/plot,tests/report,tests/io/writers,tests/test_docs.py} \
  --ignore=tests/planning/test_{claims,option_pairs,remedies}.py
