"""Solves an MPS or LP file with HiGHS on one thread, within so many seconds, and prints JSON."""

import gzip
import json
import math
import sys
import tempfile
import time
from pathlib import Path

import highspy


def main() -> None:
    started, file, solver = time.perf_counter(), Path(sys.argv[1]), highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
    for name, value in {**options, "time_limit": float(sys.argv[2])}.items():
        solver.setOptionValue(name, value)
    with tempfile.TemporaryDirectory() as folder:
        if file.suffix == ".gz":
            text, file = gzip.decompress(file.read_bytes()), Path(folder) / "program.mps"
            file.write_bytes(text)
        if solver.readModel(str(file)) == highspy.HighsStatus.kError:
            sys.exit(f"HiGHS cannot read {file}")
    solver.run()
    info = solver.getInfo()
    lower, upper = sorted([info.mip_dual_bound, info.objective_function_value])
    is_optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    result = {
        "lower_bound": lower,
        "upper_bound": upper,
        "gap_percent": 100 * (upper - lower) / (max(upper, -lower) or 1),
        "seconds": time.perf_counter() - started,
        "nodes": info.mip_node_count,
    }
    finite = {key: own if math.isfinite(own) else None for key, own in result.items()}
    print(json.dumps({**finite, "status": "optimal" if is_optimal else "time_limit"}))


if __name__ == "__main__":
    main()
