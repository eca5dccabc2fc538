"""Minimises the benchmark's objective with SciPy's L-BFGS-B (Byrd et al. 1995; Morales and Nocedal 2011).

Standard input and output carry 64-bit floats. In come the dimension, the start, and the lower and upper bounds. Out go
a 0 and a position, which is answered by its value and gradient, or a 1 and the position where the search ended.
"""

import sys

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, minimize

Vector = NDArray[np.float64]

# As much memory as Baranov's own search has, and no stop for want of progress.
OPTIONS = {"maxcor": 25, "ftol": 0.0, "gtol": 1e-3, "maxiter": 20_000, "maxfun": 20_000}


def receive(count: int) -> Vector:
    return np.frombuffer(sys.stdin.buffer.read(8 * count)).copy()


def send(tag: float, position: Vector) -> None:
    sys.stdout.buffer.write(np.concatenate([[tag], position]).tobytes())
    sys.stdout.buffer.flush()


def objective(position: Vector) -> tuple[float, Vector]:
    send(0.0, position)
    answer = receive(len(position) + 1)
    return float(answer[0]), answer[1:]


def main() -> None:
    dimension = int(receive(1)[0])
    start = receive(dimension)
    bounds = Bounds(receive(dimension), receive(dimension))
    send(1.0, minimize(objective, start, jac=True, method="L-BFGS-B", bounds=bounds, options=OPTIONS).x)


if __name__ == "__main__":
    main()
