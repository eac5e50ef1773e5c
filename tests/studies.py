"""Small random studies, as the keywords of `from_tables`, for `study_oracle` to judge."""

import random
from itertools import product as every

import pytest

import transcenter as tc
from tests.study_oracle import cheapest

TIME = ("periods", "stock", "lead times")
SHARED = ("products", "limits", "vehicles", "emissions", "shortage")
DECISIONS = ("openings", "sourcing")
CHANGE = ("change",)
DESIGN = ("sizes", "capacity", "lane costs", "loads", "service")
MODELLING = ("units", "rules", "counts", "recipes", "prices")
UNITS = {"tea": {"kg": 2, "m3": 0.5}, "rice": {"kg": 5, "m3": 0.2}, "blend": {"kg": 3, "m3": 1}}


def random_study(seed, always=(), sometimes=()):
    """With each feature of `always`, and about half of `sometimes`. Some have no plan."""
    return _Drawn(seed, always, sometimes).study()


def network_of(study):
    return tc.from_tables(**study)


def agrees_with_the_oracle(study, **settings):
    """The solution, or None where both find no plan."""
    expected, network = cheapest(study), tc.from_tables(**study).with_settings(**settings)
    if expected is None:
        with pytest.raises(tc.InfeasibleError):
            tc.solve(network)
        return None
    solution = tc.solve(network)
    assert solution.net_cost == pytest.approx(expected, rel=1e-6, abs=1e-3)
    is_in_doubt = any("were not searched" in warning for warning in solution.warnings)
    assert solution.status == ("feasible" if is_in_doubt else "optimal")
    return solution


class _Drawn:
    def __init__(self, seed, always, sometimes):
        self.random = random.Random(f"study {seed}")
        self.draw = self.random.randint
        self.has = {*always, *(name for name in sometimes if self.random.random() < 0.5)}
        self.periods = range(1, self.draw(2, 4) + 1) if "periods" in self.has else [None]
        self.products = ["tea", "rice"] if "products" in self.has else [None]
        if "recipes" in self.has:
            self.products = ["tea", "blend"] + ["rice"] * ("products" in self.has)
        elif "units" in self.has and "products" not in self.has:
            self.products = ["tea"]
        self.suppliers, self.centers, self.consumers = (
            [f"{letter}{i}" for i in range(self.draw(2, 3))] for letter in "SKC"
        )

    def maybe(self, feature, low, high, chance=0.4):
        is_there = feature in self.has and self.random.random() < chance
        return self.draw(low, high) if is_there else None

    def study(self):
        tables = {
            "suppliers": [row for name in self.suppliers for row in self.supplier(name)],
            "centers": [row for name in self.centers for row in self.center(name)],
            "consumers": [row for name in self.consumers for row in self.consumer(name)],
            "lanes": self.lanes(),
            "vehicles": self.vehicles(),
            "sizes": self.sizes(),
        }
        volume = len(self.periods) * len(self.products)
        settings = {
            "max_open_centers": self.maybe("openings", 1, 2, 0.3),
            "min_open_centers": self.maybe("openings", 1, 1, 0.1),
            "single_sourcing": "sourcing" in self.has or None,
            "allow_shortage": bool(self.maybe("shortage", 1, 1)) or None,
            "max_emissions": self.maybe("emissions", 40 * volume, 120 * volume, 1),
            "max_average_distance": self.maybe("service", 35, 60, 0.6),
        }
        if share := self.maybe("service", 30, 70, 0.6):
            settings |= {"service_distance": 50, "service_share": share}
        if "units" in self.has:
            self.add_units(tables)
        if "recipes" in self.has:
            self.add_recipes(tables)
        if "prices" in self.has:
            self.add_prices(tables)
        if "change" in self.has:
            self.add_change(tables)
            settings["write_off_years"] = self.random.choice([None, 2, 2.5])
        tables["rules"] = self.rules(tables) + self.counts(tables)
        tables = {key: [*map(_filled, rows)] for key, rows in tables.items() if rows}
        return tables | _filled(settings)

    def rows(self, name, shared, own, varying, products=None):
        """A row for each product and period, with figures of the place, the product and the row."""
        return [
            {"Name": name, "Product": product, "Period": period, **shared, **figures, **varying()}
            for product in products or self.products
            for figures in [own()]
            for period in self.periods
        ]

    def stock(self, chance, by_product=True):
        has = "stock" * (self.random.random() < chance and "periods" in self.has)
        shared = {"Max stock": self.maybe(has, 10, 40)}
        return shared, lambda: {
            "Holding cost": self.maybe(has, 0, 3, 0.8),
            "Initial stock": self.maybe(has * by_product, 0, 25),
            "Final stock": self.maybe(has * by_product, 0, 8),
        }

    def opening(self):
        return {
            "Fixed cost": self.maybe("openings", 10, 200, 0.6),
            "Open": {1: "yes", 2: "no"}.get(self.maybe("openings", 1, 2, 0.15)),
            "Capacity cost": self.maybe("capacity", 1, 9, 0.7),
        }

    def supplier(self, name):
        shared, own = self.stock(0.4)
        return self.rows(
            name,
            shared | self.opening(),
            own,
            lambda: {"Supply": self.draw(10, 70), "Unit cost": self.draw(-1, 12)},
        )

    def center(self, name):
        shared, own = self.stock(0.8, by_product=len(self.products) == 1)
        return self.rows(
            name,
            shared | self.opening(),
            own,
            lambda: {
                "Min": self.maybe("limits", 1, 15, 0.2),
                "Max": self.maybe("limits", 15, 60),
                "Handling cost": self.draw(0, 3),
            },
            [None],
        )

    def consumer(self, name):
        shared, own = self.stock(0.3)
        return self.rows(
            name,
            shared,
            own,
            lambda: {"Demand": self.draw(0, 25), "Shortage cost": self.maybe("shortage", 5, 40)},
        )

    def lanes(self):
        pairs = [*every(self.suppliers, self.centers), *every(self.centers, self.consumers)]
        others = [*every(self.suppliers, self.consumers), *every(self.centers, self.centers)]
        pairs += [(a, b) for a, b in others if a != b and self.random.random() < 0.2]
        return [
            {
                "From": start,
                "To": end,
                "Cost": self.draw(1, 12),
                "Min": self.maybe("limits", 1, 5, 0.04),
                "Max": self.maybe("limits", 5, 30, 0.2),
                "Vehicle": self.maybe("vehicles", 1, 1) and "van",
                "Lead time": self.maybe("lead times" * ("periods" in self.has), 1, 2, 0.2),
                "Emissions": self.maybe("emissions", 1, 4, 0.5),
                "Distance": self.maybe("service", 5, 95, 1),
                "Fixed cost": self.maybe("lane costs", 5, 90),
                "Load size": (size := self.maybe("loads", 8, 30, 0.25)),
                "Load cost": size and self.draw(5, 40),
            }
            for start, end in pairs
        ]

    def vehicles(self):
        size = self.maybe("loads", 8, 30)
        van = {"Name": "van", "Max": self.draw(20, 90), "Load size": size}
        return [van | {"Load cost": size and self.draw(5, 20)}] * ("vehicles" in self.has)

    def sizes(self):
        return [
            {
                "Place": place,
                "Size": size,
                "Max": self.draw(15, 40) * (i + 1),
                "Fixed cost": self.maybe("sizes", 10 + 40 * i, 60 + 60 * i, 0.9),
                "Min": self.maybe("sizes", 1, 14, 0.25),
                "Handling cost": self.maybe("sizes", 0, 4),
            }
            for place in (*self.suppliers, *self.centers)
            if self.maybe("sizes", 1, 1, 0.5)
            for i, size in enumerate(["small", "large", "huge"][: self.draw(1, 3)])
        ]

    def add_units(self, tables):
        """State limits in kg and m3 beside the plain ones, and some costs in m3 instead."""
        tables["products"] = [{"Name": name, **UNITS[name]} for name in self.products]
        width = len(self.products)
        for row in tables["centers"]:
            row["Max (kg)"] = self.maybe("units", 50 * width, 150 * width, 0.5)
            row["Min (m3)"] = self.maybe("units", 1, 3, 0.15) if not row["Max"] else None
            if row["Holding cost"] is not None:
                row["Max stock (m3)"] = self.maybe("units", 10, 25)
        for row in tables["lanes"]:
            row["Max (m3)"] = self.maybe("units", 5, 20, 0.3)
            row["Min (kg)"] = self.maybe("units", 1, 8, 0.04)
            if row["Load size"]:
                row["Load size (kg)"] = self.draw(20, 80)
                row["Load size (m3)"] = self.maybe("units", 4, 12)
                row["Load size"] = self.maybe("units", 8, 30)
        for row in tables["vehicles"]:
            row["Max (kg)"] = self.maybe("units", 80, 300, 0.7)
            row["Load size (m3)"] = row["Load size"] and self.maybe("units", 4, 12)
        for row in tables["sizes"]:
            row["Max (kg)"] = self.maybe("units", 2 * row["Max"], 4 * row["Max"])
            row["Min (m3)"] = self.maybe("units", 1, 3, 0.15)
        for table, column in (
            ("centers", "Handling cost"),
            ("sizes", "Handling cost"),
            ("centers", "Capacity cost"),
            ("suppliers", "Capacity cost"),
        ):
            if self.maybe("units", 1, 1, 0.5):
                for row in tables[table]:
                    row[f"{column} per m3"] = row.pop(column)

    def add_recipes(self, tables):
        """Blend is made from the other products, and few suppliers have any."""
        for row in tables["suppliers"]:
            if row["Product"] == "blend":
                row["Supply"] = self.maybe("recipes", 1, 15, 0.3) or 0
            else:
                row["Supply"] += 30
        place = self.random.choice(["centers", "centers", self.centers[0]])
        first = {"Cost": self.draw(0, 4), "Max": self.maybe("recipes", 15, 60)}
        rows = [{"Product": "blend", "Gives": self.random.choice([0.8, 1, 2]), **first}]
        rows.append({"Product": "tea", "Takes": self.random.choice([0.5, 1])})
        if "rice" in self.products:
            rows.append({"Product": "rice", self.random.choice(["Takes", "Gives"]): 0.25})
        tables["recipes"] = [{"Recipe": "Mix", "Place": place, **row} for row in rows]

    def add_change(self, tables):
        """Some Closing costs are above the Fixed cost, so that an idle site may stay open."""
        for rows in (tables["suppliers"], tables["centers"]):
            for name in dict.fromkeys(row["Name"] for row in rows):
                change = {
                    "Existing": self.random.choice(["yes", "yes", "no"]),
                    "Opening cost": self.maybe("change", 10, 250, 0.6),
                    "Closing cost": self.maybe("change", 10, 400, 0.6),
                }
                for row in rows:
                    if row["Name"] == name:
                        row.update(change)

    def add_prices(self, tables):
        for row in tables["consumers"]:
            row["Price"] = self.maybe("prices", 10, 45, 0.8)
            row["Min demand"] = self.maybe("prices", 0, row["Demand"] // 2, 0.6)

    def rules(self, tables):
        """One or two rules on sums and shares over lanes."""
        if "rules" not in self.has:
            return []
        for row in tables["suppliers"]:
            row["Group"] = "home" if row["Name"] == self.suppliers[0] else "abroad"
        return [{"Rule": f"R{i}", **self.rule(tables)} for i in range(self.draw(1, 2))]

    def rule(self, tables):
        choose = self.random.choice
        start = choose(["suppliers", "abroad", "centers", self.centers[0]])
        rule = {"From": start, "To": choose([None, "consumers"]) if start == "centers" else None}
        rule["Measure"] = choose(["kg", "m3", None]) if "units" in self.has else None
        axes = ["from", "to"]
        for axis, names in (("Product", self.products), ("Period", self.periods)):
            if names[0] is not None:
                rule[axis] = choose([None, None, names[0]])
                axes.append(axis.lower())
        if any(row["Vehicle"] and row["From"] == start for row in tables["lanes"]):
            rule["Vehicle"] = choose([None, "van"])
            axes.append("vehicle")
        each = [axis for axis in axes if self.random.random() < 0.4]
        rule["Each"] = ", ".join(each) or None
        scale = {"kg": 3, "m3": 0.5, None: 1}[rule["Measure"]]
        kind = choose(["Min", "Max", "Max", "share", "share"])
        if kind == "Min":
            return rule | {"Min": scale * self.draw(1, 24 // (1 + len(each)) ** 2 + 1)}
        if kind == "Max":
            return rule | {"Max": scale * self.draw(15, 110 // (1 + len(each)))}
        if start in ("abroad", self.centers[0]) and self.random.random() < 0.5:
            return rule | {"Min": f"{self.draw(5, 20)}%", "Share among": "from"}
        among = choose([axis for axis in axes if axis != "vehicle"])
        rule["Each"] = ", ".join(dict.fromkeys([*each, among]))
        return rule | {"Max": f"{self.draw(55, 90)}%", "Share among": among}

    def counts(self, tables):
        """One rule that needs decisions: a Min if used, or on lanes, openings or investment."""
        if "counts" not in self.has:
            return []
        choose = self.random.choice
        kind = choose(["lot", "share", "few", "many", "open", "open", "investment", "investment"])
        lot = {"Rule": "Lot", "To": "consumers", "Each": "from, to", "Min if used": self.draw(2, 6)}
        tier = choose(["suppliers", "centers"])
        if kind == "lot":
            each = choose(["from", "from, to", "from, period", "to, product"])
            return [lot | {"To": None, "From": tier, "Each": each, "Min if used": self.draw(8, 30)}]
        if kind == "share":
            return [lot | {"Min if used": f"{self.draw(20, 45)}%", "Share among": "from"}]
        lanes = {"Rule": "Lanes", "Measure": "lanes"}
        if kind == "few":
            each = choose(["from", "period", None])
            return [lanes | {"From": tier, "Each": each, "Max": self.draw(2, 4) - (each == "from")}]
        if kind == "many":
            return [lot, lanes | {"To": "consumers", "Each": "to", "Min": 2}]
        costs = ("Fixed cost", "Capacity cost", "Capacity cost per m3")
        sizes = [row for row in tables["sizes"] if row["Place"] in getattr(self, tier)]
        stated = {key for row in tables[tier] + sizes for key in costs if row.get(key)}
        if kind == "open" or not stated:
            limit = choose([{"Max": 1}, {"Max": 2}, {"Min": 2}, {"Min": 2, "Max": 2}])
            return [{"Rule": "Open", "Measure": "open", "From": tier, **limit}]
        side = choose(["Min", "Max", "Max"]) if stated == {"Fixed cost"} else "Max"
        limit = self.draw(40, 250) * (1 + 2 * (stated != {"Fixed cost"}))
        each = choose([None, None, "from"]) if side == "Max" else None
        return [
            {"Rule": "Budget", "Measure": "investment", "From": tier, "Each": each, side: limit}
        ]


def _filled(row):
    return {key: value for key, value in row.items() if value is not None}
