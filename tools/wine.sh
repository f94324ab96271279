#!/usr/bin/env bash
# Run tools/try_windows.py on a Windows build of Python, under Wine. Usage: tools/wine.sh FOLDER
# It needs wine, binutils, micromamba and uv. FOLDER keeps that Python for the next time.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "$1" && cd "$1"
python="$PWD/Python 311" # with a space, as under Program Files
export WINEPREFIX=$PWD/wine WINEDEBUG=-all WINEDLLOVERRIDES="ucrtbase=n,b;mscoree=;mshtml="
unset PYTHONPATH DOGBONE_HOME

if [[ ! -e $python/bcryptprimitives.dll ]]; then
  micromamba create --yes --quiet --platform win-64 -c conda-forge -p "$python" python=3.11
  # Wheels built with Rust want this library, which Wine 8 lacks.
  printf 'LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n' >forward.def
  ld -m i386pep --shared -e 0 forward.def -o "$python/bcryptprimitives.dll"
  wine winecfg -v win10
fi
uv pip install --quiet --python-platform x86_64-pc-windows-msvc --python-version 3.11 \
  --target "$python/Lib/site-packages" --reinstall-package dogbone -c "$root/requirements.txt" "$root"
WINEPATH="Z:$python/Library/bin" wine "$python/python.exe" "$root/tools/try_windows.py" </dev/null 2>&1 | cat
