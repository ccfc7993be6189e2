"""Run every bench_NAME.py in this folder, or those named, each in a process of its own."""

import os
import platform
import subprocess
import sys
from pathlib import Path

scripts = {
    p.stem.removeprefix("bench_"): p for p in sorted(Path(__file__).parent.glob("bench_*.py"))
}
if unknown := set(sys.argv[1:]) - set(scripts):
    sys.exit(f"unknown benchmark {unknown.pop()!r}. Allowed: {', '.join(scripts)}")
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
for name in sys.argv[1:] or scripts:
    print(f"\n== {name}", flush=True)
    subprocess.run([sys.executable, scripts[name]], check=True)
