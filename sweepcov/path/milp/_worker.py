"""The script that `_child` starts: it reads a program from a folder and leaves an answer there."""

import os
import pickle
import sys
import threading
import time
from pathlib import Path


def _die_with_parent() -> None:
    os.read(0, 1)  # The parent writes nothing, so this returns only when it is gone.
    os._exit(1)


def answer_in(folder: Path) -> None:
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csc_array

    with (folder / "program").open("rb") as file:
        costs, (values, rows, starts), lower, upper, gap, stop_at = pickle.load(file)
    # Older SciPy takes only 32-bit indices.
    matrix = csc_array(
        (values, rows.astype(np.int32), starts.astype(np.int32)), shape=(len(lower), len(costs))
    )
    result = milp(
        costs,
        integrality=1,
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(matrix, lower, upper),
        options={"mip_rel_gap": gap, "time_limit": max(stop_at - time.time(), 0.0)},
    )
    answer = {
        "status": result.status,
        "message": result.message,
        "chosen": None if result.x is None else np.flatnonzero(result.x > 0.5),
        "bound": result.mip_dual_bound if result.status in (0, 1) else None,
    }
    (folder / "answer").write_bytes(pickle.dumps(answer))


if __name__ == "__main__":
    threading.Thread(target=_die_with_parent, daemon=True).start()
    answer_in(Path(sys.argv[1]))
    os._exit(0)  # Tearing SciPy down would only keep the parent waiting.
