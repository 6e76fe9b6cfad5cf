"""Writes accountants.tsv: the noise that two independent accountants require.

Run it with opendp and dp-accounting installed:  python3 accountants.py > accountants.tsv
"""

import itertools
import math
from collections.abc import Callable
from importlib.metadata import version

import dp_accounting
import opendp.prelude as dp

ORDERS = [1 + 10 ** (step / 400) for step in range(-1200, 1600)]


def least_sigma(epsilon_of: Callable[[float], float], epsilon: float) -> float:
    low, high = 0.01, 1e6
    for _ in range(40):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if epsilon_of(middle) <= epsilon else (middle, high)
    return high


def by_opendp(epsilon: float, delta: float, distance: float) -> float:
    """For its discrete Gaussian on a vector of whole numbers, which one person moves by `distance`."""
    space = dp.vector_domain(dp.atom_domain(T=int)), dp.l2_distance(T=float)

    def epsilon_of(sigma: float) -> float:
        return dp.c.make_zCDP_to_approxDP(dp.m.make_gaussian(*space, sigma)).map(distance).epsilon(delta)

    return least_sigma(epsilon_of, epsilon)


def by_dp_accounting(epsilon: float, delta: float, budget: int, reach: float) -> float:
    def epsilon_of(sigma: float) -> float:
        accountant = dp_accounting.rdp.RdpAccountant(ORDERS)
        return accountant.compose(dp_accounting.GaussianDpEvent(sigma / reach), budget).get_epsilon(delta)

    return least_sigma(epsilon_of, epsilon)


def main() -> None:
    dp.enable_features("contrib")
    print(f"# epsilon delta budget genotypes, opendp {version('opendp')}, dp-accounting {version('dp-accounting')}")
    for epsilon, delta, budget, genotypes in itertools.product(
        (0.1, 1, 3, 20), (1e-5, 1e-9), (1, 100, 10_000), (0, 1)
    ):
        reach = math.sqrt(6) if genotypes else 1
        first = by_opendp(epsilon, delta, reach * math.sqrt(budget))
        second = by_dp_accounting(epsilon, delta, budget, reach)
        print(epsilon, delta, budget, genotypes, f"{first:.6f}", f"{second:.6f}", sep="\t")


if __name__ == "__main__":
    main()
