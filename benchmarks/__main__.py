"""Run every benchmark, or those named: python -m benchmarks [decompositions ...]."""

import importlib
import os
import platform
import sys
from pathlib import Path

everything = sorted(path.stem[6:] for path in Path(__file__).parent.glob("bench_*.py"))
print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
print("| job | ordplot | peer | peer / ordplot | quality |\n|---|---|---|---|---|")
for name in sys.argv[1:] or everything:
    importlib.import_module(f"benchmarks.bench_{name}").run()
