"""Today's missing lanes, against a SciPy model that shares no code with them."""

import numpy as np
import pytest
from scipy.optimize import linprog

import transcenter as tc
from tests.networks import changed, from_lanes, paper
from tests.workbooks import read
from transcenter.analysis.current_plan import assess
from transcenter.model.baseline import CurrentShipment

PRODUCTS = ("Tea", "Rice")


def rows(*given):
    return [CurrentShipment(*row) for row in given]


class RandomStudy:
    """Three suppliers, five centers and six consumers. K0 to K2 are in use, and K3 stands idle."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        self.delivered = random.integers(0, 9, (2, 3, 6)) * 1.1
        needed = self.delivered.sum(axis=(1, 2))
        self.supply = needed[:, None] * random.choice([0.2, 0.35, 0.6], (2, 3))
        self.unit_cost, self.handling = random.random((2, 3)) * 3, random.random(5)
        self.inbound, self.outbound = random.random((3, 5)) * 9, random.random((5, 6)) * 9
        self.fixed = random.integers(5, 50, 5)

    def network(self):
        return tc.from_tables(
            suppliers=[
                {"Name": f"S{i}", "Product": PRODUCTS[p], "Supply": supply}
                | {"Unit cost": self.unit_cost[p, i]}
                for (p, i), supply in np.ndenumerate(self.supply)
            ],
            centers=[
                {"Name": f"K{k}", "Existing": "yes" if k < 4 else "no", "Max": 45}
                | {"Fixed cost": self.fixed[k], "Handling cost": self.handling[k]}
                | {"Opening cost": 70, "Closing cost": 90}
                for k in range(5)
            ],
            consumers=[
                {"Name": f"C{j}", "Product": PRODUCTS[p], "Demand": demand}
                for (p, j), demand in np.ndenumerate(self.delivered.sum(axis=1))
            ],
            lanes=[
                {"From": f"{start}{a}", "To": f"{end}{b}", "Cost": cost}
                for start, end, costs in (("S", "K", self.inbound), ("K", "C", self.outbound))
                for (a, b), cost in np.ndenumerate(costs)
            ]
            # The candidate would be a free way to every center.
            + [{"From": "K4", "To": f"K{k}", "Cost": -self.inbound[:, 4].min()} for k in range(3)],
            single_sourcing=True,
        )

    def shipments(self):
        return [
            CurrentShipment(f"K{k}", f"C{j}", quantity, product=PRODUCTS[p])
            for (p, k, j), quantity in np.ndenumerate(self.delivered)
        ]

    def inbound_cost(self, p):
        """Where the Supply falls short, the suppliers exceed it by just what is missing."""
        needs = self.delivered[p].sum(axis=1)
        costs = [*(self.unit_cost[p][:, None] + self.inbound[:, :3]).ravel(), 0, 0, 0]
        given = np.hstack([np.kron(np.eye(3), np.ones(3)), -np.eye(3)])
        received = np.hstack([np.tile(np.eye(3), 3), np.zeros((3, 3))])
        missing = max(needs.sum() - self.supply[p].sum(), 0)
        limits = np.vstack([given, [0] * 9 + [1] * 3]), [*self.supply[p], missing]
        return linprog(costs, *limits, received, needs).fun

    def cost(self):
        delivering = (self.delivered * (self.outbound[:3] + self.handling[:3, None])).sum()
        return self.inbound_cost(0) + self.inbound_cost(1) + delivering + self.fixed[:4].sum()


@pytest.mark.parametrize("seed", range(12))
def test_the_inbound_leg_is_solved_at_least_cost_from_todays_sites(seed):
    study = RandomStudy(seed)
    current = assess(study.network(), study.shipments())
    assert current.cost == pytest.approx(study.cost())
    assert current.is_comparable
    assert "solved at least cost" in current.assumptions[0]
    is_short = (study.supply.sum(axis=1) < study.delivered.sum(axis=(1, 2))).any()
    assert any("above its supply" in problem for problem in current.problems) == is_short
    assert not any("receives" in problem for problem in current.problems)


def test_a_whole_inbound_leg_is_completed_too():
    # K1 serves C2 at 4 and has 6 left for C3 at 5. K2 serves C1 at 2, and the rest of C3 at 6.
    current = assess(paper(), rows(("S1", "K1", 20), ("S2", "K1", 10), ("S2", "K2", 20)))
    assert (current.cost, current.problems) == (60 + 50 + 60 + 96 + 30 + 32 + 24, ())


def test_a_few_inbound_rows_are_not_made_into_a_plan():
    current = assess(paper(), rows(("S1", "K1", 3)))
    assert (current.cost, current.is_comparable, current.assumptions) == (9, False, ())


def test_deliveries_that_miss_the_demand_give_no_yearly_saving():
    current = assess(paper(), rows(("K1", "C1", 16), ("K1", "C2", 24)))
    assert current.mismatch == "today's deliveries differ from the Demand by 10"
    assert current.payback(tc.solve(paper())) is None


def test_a_center_that_only_a_candidate_could_feed_is_left_without_goods():
    lanes = [("S", "Hub", 1), ("Hub", "K", 1), ("K", "C", 1)]
    network = from_lanes({"S": 9}, ["Hub", "K"], {"C": 9}, lanes)
    assert assess(network, rows(("K", "C", 9))).cost == 27
    current = assess(changed(network, "centers", fixed_cost=[5, 5]), rows(("K", "C", 9)))
    assert not current.is_comparable


# Two loads from Near cost 250. If it lacks the goods, one load and the rest from Far do best.
@pytest.mark.parametrize(("supply", "cost"), [(99, 250 + 25), (20, 130 + 130 + 25)])
def test_whole_loads_count_although_a_center_is_over_its_max(supply, cost):
    sheets = {
        "Suppliers": f"Name|Supply\nNear|{supply}\nFar|99",
        "Centers": "Name|Max\nK|10\nL|",
        "Consumers": "Name|Demand\nC|25",
        "Lanes": "From|To|Cost|Load size|Load cost\n"
        "Near|K|2|15|100\nFar|K|13||\nK|C|1||\nFar|L|1||\nL|C|1||",
        "Current plan": "From|To|Quantity\nK|C|25",
    }
    current = read(sheets).today
    assert current.cost == cost
    assert current.problems == ("Center K handles 25, above its Max of 10.",)


def test_goods_are_sent_ahead_where_lanes_take_time():
    sheets = {
        "Suppliers": "Name|Period|Supply\nMill|1|12\nMill|2|6\nMill|3|50",
        "Centers": "Name|Holding cost\nK|1",
        "Consumers": "Name|Period|Demand\nC|1|0\nC|2|5\nC|3|10",
        "Lanes": "From|To|Cost|Lead time\nMill|K|2|1\nK|C|3|0",
        "Current plan": "From|To|Quantity|Period\nK|C|5|2\nK|C|10|3",
    }
    current = read(sheets).today
    assert (current.cost, current.problems) == (15 * 5 + 4, ())
