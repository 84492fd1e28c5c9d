"""`exactcone export` and `coqc` beside `exactcone verify`, on certificates or on problems to solve.

Times are CPU seconds of whole processes.
"""

import argparse
import json
import tempfile
from pathlib import Path
from statistics import median

from tests.benchmarks.helpers import print_header, print_row
from tests.benchmarks.sdp import EXACTCONE, run


def measure(path, folder, limit):
    """Print a row. Returns the seconds of coqc if it accepts."""
    certificate, proof = path, folder / "Proof.v"
    if not path.name.endswith(".cert.json"):
        certificate = folder / "certificate.json"
        run(*EXACTCONE, "solve", path, "--certificate", certificate, "--time-limit", str(limit))
    checked = run(*EXACTCONE, "verify", certificate)
    exported = run(*EXACTCONE, "export", certificate, "--out", proof, "--json")
    if error := json.loads(exported.last_line).get("error"):
        print_row(path.name, f"refused: {error[:40]}", f"{checked.seconds:.1f}", *[""] * 4)
        return None
    proof.with_suffix(".vo").unlink(missing_ok=True)
    compiled = run("timeout", str(limit), "coqc", proof)
    is_accepted = proof.with_suffix(".vo").exists()
    times = (f"{step.seconds:.1f}" for step in (checked, exported, compiled))
    sizes = f"{compiled.megabytes:.0f}", f"{proof.stat().st_size / 1000:.0f}"
    print_row(path.name, "accepted" if is_accepted else "not accepted", *times, *sizes)
    return compiled.seconds if is_accepted else None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+", help="problems, or certificates named *.cert.json")
    parser.add_argument(
        "--limit", type=int, default=600, metavar="S", help="seconds for a solve, and for coqc"
    )
    options = parser.parse_args()
    print_header("file", "outcome", "verify s", "export s", "coqc s", "coqc MB", "file kB", words=2)
    with tempfile.TemporaryDirectory() as folder:
        times = [measure(path, Path(folder), options.limit) for path in options.files]
    if accepted := [seconds for seconds in times if seconds]:
        spread = f"median {median(accepted):.1f} s, at most {max(accepted):.1f} s"
        print(f"\n{len(accepted)} of {len(times)} accepted: {spread}.")


if __name__ == "__main__":
    main()
