"""What the benchmarks share. The peers' environment imports this too."""

import json
import subprocess
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent


def best_of(repeats, work):
    """The shortest wall time in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def ask_peer(script, question):
    """Run a script among the peers. JSON goes in, and its last line of output is JSON."""
    command = [HERE.parents[1] / ".venv-bench/bin/python", HERE / script]
    done = subprocess.run(command, input=json.dumps(question), capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr)
    return json.loads(done.stdout.splitlines()[-1])
