"""`exactcone solve` and `verify` beside SDPA-GMP and CSDP, on SDPA files and on random max-cut problems.

Times are CPU seconds of whole processes on one thread; `solve` includes its own run of the checker.
"""

import argparse
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from statistics import geometric_mean

from tests.benchmarks.helpers import print_header, print_row

EXACTCONE = (sys.executable, "-m", "exactcone")
PEER = (sys.executable, str(Path(__file__).with_name("sdpa_gmp.py")))
# Bytecode is cached, as it is in an installation.
ENVIRONMENT = {
    **os.environ,
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "PYTHONDONTWRITEBYTECODE": "",
}
COLUMNS = (
    "problem",
    "status",
    "solve s",
    "verify s",
    "certificate kB",
    "peak MB",
    "SDPA-GMP s",
    "its verdict",
    "ratio",
    "CSDP s",
    "ratio",
)


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    last_line: str


def run(*command):
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=ENVIRONMENT
    ) as process:
        lines = process.stdout.read().decode().splitlines()
        usage = os.wait4(process.pid, 0)[2]
    return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, lines[-1] if lines else "")


def compare(path, folder, with_peer=True):
    """Print a row. Returns our time, SDPA-GMP's and CSDP's."""
    certificate = folder / "certificate.json"
    solved = run(*EXACTCONE, "solve", path, "--json", "--certificate", certificate, "--time-limit", "600")
    checked = run(*EXACTCONE, "verify", certificate, "--json")
    proved = json.loads(checked.last_line)
    peer = run(*PEER, path) if with_peer else None
    ours = (
        proved["status"] + (f" ({proved['proof']})" if proved["proof"] else ""),
        f"{solved.seconds:.2f}",
        f"{checked.seconds:.2f}",
        f"{certificate.stat().st_size / 1000:.0f}",
        f"{solved.megabytes:.0f}",
    )
    theirs = (
        (f"{peer.seconds:.2f}", peer.last_line, f"{solved.seconds / peer.seconds:.3f}") if peer else ("",) * 3
    )
    csdp = run("csdp", path).seconds if shutil.which("csdp") else 0
    in_doubles = (f"{csdp:.2f}", f"{solved.seconds / csdp:.1f}") if csdp else ("", "")
    print_row(path.stem, *ours, *theirs, *in_doubles)
    return solved.seconds, peer.seconds if peer else 0, csdp


def max_cut_file(n, folder):
    """The relaxation for a random graph of mean degree 6."""
    edges = random.Random(n).sample(list(combinations(range(1, n + 1), 2)), 3 * n)
    lines = [str(n), "1", str(n), " ".join(["1"] * n)]
    lines += [f"0 1 {v} {v} {sum(v in edge for edge in edges) / 4}" for v in range(1, n + 1)]
    lines += [f"0 1 {u} {v} -0.25" for u, v in edges] + [f"{v} 1 {v} {v} 1" for v in range(1, n + 1)]
    path = folder / f"maxcut{n}.dat-s"
    path.write_text("\n".join(lines) + "\n")
    return path


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="a folder of .dat-s files")
    parser.add_argument("--max-cut", type=int, nargs="*", default=[25, 50, 100, 150, 200, 250], metavar="N")
    parser.add_argument("--peer-up-to", type=int, default=100, metavar="N", help="the peer's largest max-cut")
    parser.add_argument("--without-gmp", nargs="*", default=[], metavar="NAME", help="files too slow for it")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tiny = folder / "two-by-two.dat-s"
        tiny.write_text("1\n1\n2\n1\n0 1 1 1 1\n0 1 1 2 1\n1 1 1 1 1\n1 1 2 2 1\n")
        run(*EXACTCONE, "solve", tiny)
        print_header(*COLUMNS, words=2)
        times = [
            compare(path, folder, path.stem not in options.without_gmp)
            for path in [tiny, *sorted(options.folder.glob("*.dat-s") if options.folder else ())]
        ]
        if ratios := [ours / gmp for ours, gmp, _ in times if gmp > 1]:
            print(f"\nWhere SDPA-GMP needs over 1 s, the geometric mean is {geometric_mean(ratios):.3f}.")
        if ratios := [ours / csdp for ours, gmp, csdp in times if csdp and not gmp]:
            print(f"\nBeside CSDP, on the files without SDPA-GMP, it is {geometric_mean(ratios):.1f}.")
        if options.max_cut:
            print_header(*COLUMNS, words=2)
        for n in options.max_cut:
            compare(max_cut_file(n, folder), folder, n <= options.peer_up_to)


if __name__ == "__main__":
    main()
