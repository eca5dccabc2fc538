"""Fits the rational function in `src/normal.rs`, and prints the values that the tests compare it with.

Run it with mpmath installed: `python fit_normal_tail.py`.
"""

import mpmath as mp

mp.mp.dps = 80

END = 40
NODES = 300
ITERATIONS = 40
NUMERATOR_DEGREE = 9
DENOMINATOR_DEGREE = 10
TEST_POINTS = [-37.5, -30.1, -20.3, -12.7, -8.3, -5.0, -3.3, -1.96, -1.0, -0.3, -1e-9, 0.0, 0.4, 1.0, 2.5, 5.0, 8.0]


def scaled_tail(z):
    """Phi(-z) exp(z^2 / 2)."""
    return mp.ncdf(-z) * mp.exp(z * z / 2)


def evaluate(coefficients, z):
    """A polynomial, lowest power first."""
    return mp.fsum(coefficient * z**power for power, coefficient in enumerate(coefficients))


def fit():
    """P / Q with P(0) = 1/2 and Q(0) = 1, by least squares that is reweighted to minimise the largest error."""
    nodes = [END * mp.sin(mp.pi * (index + 0.5) / (2 * NODES)) ** 4 for index in range(NODES)]
    targets = [scaled_tail(z) for z in nodes]
    weights = [mp.mpf(1)] * NODES
    denominator = [mp.mpf(1)]
    for iteration in range(ITERATIONS):
        rows = []
        sides = []
        for z, target, weight in zip(nodes, targets, weights, strict=True):
            scale = mp.sqrt(weight) / (target * evaluate(denominator, z))
            above = [scale * z**power for power in range(1, NUMERATOR_DEGREE + 1)]
            below = [-scale * target * z**power for power in range(1, DENOMINATOR_DEGREE + 1)]
            rows.append(above + below)
            sides.append(scale * (target - 0.5))
        design = mp.matrix(rows)
        solution = list(mp.lu_solve(design.T * design, design.T * mp.matrix(sides)))
        numerator = [mp.mpf(0.5), *solution[:NUMERATOR_DEGREE]]
        denominator = [mp.mpf(1), *solution[NUMERATOR_DEGREE:]]
        errors = [
            abs(evaluate(numerator, z) / evaluate(denominator, z) / target - 1)
            for z, target in zip(nodes, targets, strict=True)
        ]
        # The first iterations only settle the denominator.
        if iteration >= 5:
            largest = max(errors)
            weights = [weight * error / largest for weight, error in zip(weights, errors, strict=True)]
    return numerator, denominator, max(errors)


def main():
    numerator, denominator, error = fit()
    print("largest relative error", mp.nstr(error, 3))
    print("numerator", [float(coefficient) for coefficient in numerator])
    print("denominator", [float(coefficient) for coefficient in denominator[1:]])
    for point in TEST_POINTS:
        print(f"({point!r}, {float(mp.ncdf(point))!r}),")


if __name__ == "__main__":
    main()
