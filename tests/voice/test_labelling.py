from itertools import combinations_with_replacement, product

import numpy as np
import pytest

from asrnorm.voice.labelling import label_poles


@pytest.mark.parametrize("seed", range(5))
def test_the_path_is_the_cheapest_by_brute_force(seed):
    rng = np.random.default_rng(seed)
    log_hz = np.sort(rng.random((4, 1, 3)))
    costs, skip_costs = rng.random((3, 4, 1, 3)), rng.random((4, 1, 3))
    joined = np.array([False, True, False, True])
    merge_cost, jump_cost = 0.3, 2.0

    def cost_of(path):
        total = 0
        for frame, poles in enumerate(path):
            total += costs[range(3), frame, 0, poles].sum() + merge_cost * (3 - len(set(poles)))
            total += sum(skip_costs[frame, 0, pole] for pole in range(poles[2]) if pole not in poles)
            if joined[frame]:
                steps = log_hz[frame, 0, poles] - log_hz[frame - 1, 0, path[frame - 1]]
                total += jump_cost * np.abs(steps).sum()
        return total

    best = min(product(combinations_with_replacement(range(3), 3), repeat=4), key=cost_of)
    chosen, path_costs = label_poles(log_hz, np.full((4, 1), 3), costs, skip_costs, joined, merge_cost, jump_cost)
    np.testing.assert_array_equal(chosen[:, 0], best)
    assert path_costs[0] == pytest.approx(cost_of(best))
