"""The cheapest plan for a study given as rows, by SciPy. It imports nothing from transcenter."""

import math
from collections import defaultdict
from itertools import product as every

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

AXES = ("from", "to", "product", "period", "vehicle")
STOCK = ("Holding cost", "Max stock", "Initial stock", "Final stock")
# Above any flow in a random study.
BIG = 700


class Program:
    def __init__(self):
        self.columns, self.rows = [], []

    def variable(self, cost=0.0, lower=0.0, upper=math.inf, whole=False):
        self.columns.append((cost, lower, upper, whole))
        return len(self.columns) - 1

    def row(self, terms, lower=-math.inf, upper=math.inf):
        self.rows.append((terms, lower, upper))

    def minimum(self, cost=None):
        own, lower, upper, whole = np.array(self.columns, dtype=float).T
        terms = [(c, i, v) for i, (row, _, _) in enumerate(self.rows) for v, c in row]
        values, rows, columns = zip(*terms, strict=True)
        matrix = coo_array((values, (rows, columns)), shape=(len(self.rows), len(own)))
        limits = LinearConstraint(matrix, *zip(*(row[1:] for row in self.rows), strict=True))
        answers = [
            milp(
                own if cost is None else cost,
                integrality=whole,
                bounds=Bounds(lower, upper),
                constraints=limits,
                options={"mip_rel_gap": 0, "presolve": presolve},
            )
            # Either way alone has been seen to miss a plan.
            for presolve in (True, False)
        ]
        return min((answer.fun for answer in answers if answer.status == 0), default=None)


def cell(rows, column, blank=None, **keys):
    """The most specific figure among the rows that hold for these keys. A product's comes first."""
    fitting = [
        row
        for row in rows
        if row.get(column) is not None and all(row.get(k) in (None, v) for k, v in keys.items())
    ]
    ranks = sorted(keys, reverse=True)
    best = max(fitting, key=lambda row: [row.get(k) is not None for k in ranks], default=None)
    return blank if best is None else best[column]


def one_time_costs(rows):
    """What a place pays if it is open, and if it is closed."""
    if cell(rows, "Existing") == "yes":
        return 0, cell(rows, "Closing cost", 0)
    return cell(rows, "Opening cost", 0), 0


def has_site_cost(rows):
    return cell(rows, "Fixed cost") or any(one_time_costs(rows))


def named(column, unit):
    return f"{column} ({unit})" if unit else column


def ones(variables, coefficient=1.0):
    return [(variable, coefficient) for variable in variables]


def cheapest(*studies, weights=(1.0,)):
    """The cost less the revenue, or None if there is no plan.

    Several studies share one design, at the least weighted cost.
    """
    program, design, unpriced = Program(), {}, []
    for study, weight in zip(studies, weights, strict=True):
        unpriced += Study(program, design, study, weight).unpriced
    if unpriced:
        counted = np.zeros(len(program.columns))
        counted[unpriced] = 1.0
        if (least := program.minimum(counted)) is None:
            return None
        program.row(ones(unpriced), upper=least + 1e-7)
    return program.minimum()


class Study:
    def __init__(self, program, design, study, weight):
        self.program, self.design, self.study, self.weight = program, design, study, weight
        self.periods = list(dict.fromkeys(row.get("Period") for row in study["consumers"]))
        self.products = list(dict.fromkeys(row.get("Product") for row in study["consumers"]))
        self.places = defaultdict(list)
        for kind in ("suppliers", "centers", "consumers"):
            for row in study.get(kind, ()):
                self.places[kind, row["Name"]].append(row)
        # Variables by place, period and product.
        self.arriving, self.leaving = defaultdict(list), defaultdict(list)
        self.short, self.unpriced, self.emitted, self.deliveries = [], [], [], []
        self.moves, self.taken, self.not_taken = [], [], []
        # The amount of each unit in each product. The unit None is plain quantity.
        self.units = {None: dict.fromkeys(self.products, 1.0)}
        for row in study.get("products", ()):
            for unit in row.keys() - {"Name"}:
                self.units.setdefault(unit, {})[row["Name"]] = row[unit]
        self.add_lanes()
        for (kind, name), rows in self.places.items():
            self.add_place(kind, name, rows)
        self.add_settings()
        for rule in study.get("rules", ()):
            self.add_rule(rule)

    def weighed(self, unit, by_product):
        """The terms of a sum in a unit, from pairs of a product and a variable."""
        return [(x, self.units[unit][product]) for product, x in by_product]

    def rate(self, rows, column, blank, product, **keys):
        """A cost for one of a product, which may be stated for each of some unit."""
        keys["Product"] = product
        for unit, amounts in self.units.items():
            stated = cell(rows, f"{column} per {unit}" if unit else column, **keys)
            if stated is not None:
                return stated * amounts[product]
        return blank

    def flow(self, cost, lower=0.0, upper=math.inf):
        return self.program.variable(self.weight * cost, lower, upper)

    def emitting(self, cost, rate):
        x = self.flow(cost + self.study.get("emissions_price", 0) * rate)
        self.emitted.append((x, rate))
        return x

    def once(self, key, *arguments):
        if key not in self.design:
            self.design[key] = self.program.variable(*arguments)
        return self.design[key]

    def add_lanes(self):
        lanes, program, fleet = defaultdict(list), self.program, defaultdict(list)
        for row in self.study["lanes"]:
            lanes[row["From"], row["To"], row.get("Vehicle")].append(row)
        for (start, end, vehicle), rows in lanes.items():
            carrier = [row for row in self.study.get("vehicles", ()) if row["Name"] == vehicle]
            moves = {}
            for t, period in enumerate(self.periods):
                for product in self.products:
                    keys = {"Period": period, "Product": product}
                    cost, due = cell(rows, "Cost", **keys), t + cell(rows, "Lead time", 0, **keys)
                    if cost is None or due >= len(self.periods):
                        continue
                    x = moves[t, product] = self.emitting(cost, cell(rows, "Emissions", 0, **keys))
                    self.leaving[start, t, product].append(x)
                    self.arriving[end, due, product].append(x)
                    fleet[vehicle, t].append((product, x))
                    self.moves.append(
                        (dict(zip(AXES, (start, end, product, period, vehicle), strict=True)), x)
                    )
                    if ("consumers", end) in self.places:
                        self.deliveries.append((start, end, x, cell(rows, "Distance", **keys)))
            by_owner = {p: [row for row in rows if row.get("Product") == p] for p in self.products}
            by_owner[None] = [row for row in rows if row.get("Product") is None]
            for owner, own in by_owner.items():
                if fixed := cell(own, "Fixed cost"):
                    used = program.variable(self.weight * fixed, 0, 1, True)
                    carried = [x for (_, p), x in moves.items() if owner in (None, p)]
                    program.row([*ones(carried), (used, -BIG)], upper=0)
                for t, period in enumerate(self.periods):
                    carried = [
                        (p, x) for (s, p), x in moves.items() if s == t and owner in (None, p)
                    ]
                    if not carried:
                        continue
                    for unit in self.units:
                        limits = (cell(own, named(k, unit), b, Period=period) for k, b in LIMITS)
                        program.row(self.weighed(unit, carried), *limits)
                    if owner is None:
                        carried = [
                            (p, x)
                            for p, x in carried
                            if p is None or not cell(by_owner[p], "Load size", Period=period)
                        ]
                    self.add_loads(carried, own, carrier * (owner is None), period)
        for row in self.study.get("vehicles", ()):
            for t, unit in every(range(len(self.periods)), self.units):
                upper = cell([row], named("Max", unit), math.inf)
                program.row(self.weighed(unit, fleet[row["Name"], t]), upper=upper)

    def add_loads(self, carried, own, carrier, period):
        def figure(key):
            return cell(own, key, cell(carrier, key), Period=period)

        sizes = {unit: figure(named("Load size", unit)) for unit in self.units}
        if any(sizes.values()):
            loads = self.program.variable(self.weight * (figure("Load cost") or 0), 0, BIG, True)
            for unit, size in sizes.items():
                if size:
                    self.program.row([*self.weighed(unit, carried), (loads, -size)], upper=0)

    @property
    def counted_kind(self):
        return "centers" if self.study.get("centers") else "suppliers"

    def may_close(self, kind, name, rows):
        if any(size["Place"] == name for size in self.study.get("sizes", ())):
            return True
        rules = [rule for rule in self.study.get("rules", ()) if rule.get("Measure") == "open"]
        if any(self.is_named(name, rule.get("From")) for rule in rules):
            return True
        is_counted = {"min_open_centers", "max_open_centers"} & self.study.keys()
        if kind != "centers":
            return bool(has_site_cost(rows) or (is_counted and kind == self.counted_kind))
        centers = self.study["centers"]
        return bool(is_counted) or any(has_site_cost([r]) or r.get("Open") for r in centers)

    def add_place(self, kind, name, rows):
        program, stated = self.program, cell(rows, "Open")
        lower = stated == "yes" or (stated is None and not self.may_close(kind, name, rows))
        is_open = self.once((name, "open"), 0, lower, stated != "no", True)
        opening, closing = one_time_costs(rows)
        share = self.weight / self.study.get("write_off_years", 1)
        program.row([(program.variable(share * opening), 1), (is_open, -1)], 0, 0)
        program.row([(program.variable(share * closing), 1), (is_open, 1)], 1, 1)
        sizes = [size for size in self.study.get("sizes", ()) if size["Place"] == name] or [{}]
        chosen = [
            self.once(
                (name, i), cell([size], "Fixed cost", cell(rows, "Fixed cost", 0)), 0, 1, True
            )
            for i, size in enumerate(sizes)
        ]
        program.row([*ones(chosen), (is_open, -1)], 0, 0)
        built_in = "m3" if cell(rows, "Capacity cost per m3") else None
        capacity_cost = cell(rows, "Capacity cost per m3", cell(rows, "Capacity cost", 0))
        capacity = self.once((name, "capacity"), capacity_cost)
        stock = self.add_stock(rows, is_open)
        for t, period in enumerate(self.periods):
            at_size = [[] for _ in sizes]
            made = self.add_runs(name, is_open) if kind == "centers" else defaultdict(list)
            for product in self.products:
                keys, here = {"Period": period, "Product": product}, (name, t, product)
                balance = [*ones(self.arriving[here]), *ones(self.leaving[here], -1)]
                balance += [(stock[t, product], 1), (stock[t + 1, product], -1), *made[product]]
                program.row([*ones(self.arriving[here]), (is_open, -BIG)], upper=0)
                if kind == "consumers":
                    self.add_demand(rows, keys, balance)
                    continue
                column = "Handling cost" if kind == "centers" else "Unit cost"
                own = self.rate(rows, column, 0, product, Period=period)
                rate = cell(rows, "Emissions", 0, **keys)
                costs = [self.rate([size], "Handling cost", own, product) for size in sizes]
                parts = [self.emitting(cost, rate) for cost in costs]
                for part, handled in zip(parts, at_size, strict=True):
                    handled.append((product, part))
                if kind == "centers":
                    program.row([*ones(parts), *ones(self.arriving[here], -1)], 0, 0)
                elif product is not None or not sizes[0]:
                    program.row(ones(parts), upper=cell(rows, "Supply", 0, **keys))
                program.row(balance + ones(parts) * (kind == "suppliers"), 0, 0)
            for size, taken, handled in zip(sizes, chosen, at_size, strict=True):
                for unit in self.units:
                    least, most = (
                        cell([size], key, cell(rows, key, blank, Period=period))
                        for key, blank in ((named(k, unit), b) for k, b in LIMITS)
                    )
                    terms = self.weighed(unit, handled)
                    program.row([*terms, (taken, -least)], lower=0)
                    if unit is None or most < math.inf:
                        program.row([*terms, (taken, -min(most, BIG))], upper=0)
            used = self.weighed(built_in, [pair for own in at_size for pair in own])
            program.row([*used, (capacity, -1)], upper=0)

    def add_runs(self, center, is_open):
        """The terms, by product, of what the recipes make less what they take in one period."""
        made, recipes = defaultdict(list), defaultdict(list)
        for row in self.study.get("recipes", ()):
            if self.is_named(center, row.get("Place")):
                recipes[row["Recipe"]].append(row)
        for rows in recipes.values():
            runs = self.flow(cell(rows, "Cost", 0))
            self.program.row([(runs, 1), (is_open, -cell(rows, "Max", BIG))], upper=0)
            for row in rows:
                made[row["Product"]].append((runs, row.get("Gives", 0) - row.get("Takes", 0)))
        return made

    def add_stock(self, rows, is_open):
        program, stock, last = self.program, {}, len(self.periods)
        for product in self.products:
            keeps = any(cell(rows, named("Max stock", unit)) is not None for unit in self.units)
            keeps |= any(cell(rows, key, Product=product) is not None for key in STOCK)
            stock[0, product] = self.flow(0)
            for t, period in enumerate(self.periods):
                cost = cell(rows, "Holding cost", 0, Period=period, Product=product)
                stock[t + 1, product] = self.flow(cost, 0, math.inf if keeps else 0)
            initial, final = (cell(rows, key, 0, Product=product) for key in STOCK[2:])
            program.row([(stock[0, product], 1), (is_open, -initial)], 0, 0)
            program.row([(stock[last, product], 1), (is_open, -final)], lower=0)
        for t, period in enumerate(self.periods):
            held = [(product, stock[t + 1, product]) for product in self.products]
            for unit in self.units:
                upper = cell(rows, named("Max stock", unit), math.inf, Period=period)
                program.row(self.weighed(unit, held), upper=upper)
        return stock

    def add_demand(self, rows, keys, balance):
        demand, rate = cell(rows, "Demand", 0, **keys), cell(rows, "Shortage cost", **keys)
        price, least = cell(rows, "Price", 0, **keys), cell(rows, "Min demand", demand, **keys)
        taken, not_taken = self.flow(-price, least, demand), self.flow(0)
        self.program.row(ones([taken, not_taken]), demand, demand)
        self.taken.append(taken)
        if self.need(rows, keys["Product"]) >= 0:
            self.not_taken.append(not_taken)
        if rate is not None or self.study.get("allow_shortage"):
            short = self.flow((rate or 0) + price, 0, least)
            balance = [*balance, (short, 1)]
            self.short.append(short)
            self.unpriced += [short] * (rate is None)
        self.program.row([*balance, (taken, -1)], 0, 0)

    def add_settings(self):
        program, study = self.program, self.study
        names = [name for kind, name in self.places if kind == self.counted_kind]
        centers = [self.design[name, "open"] for name in names]
        program.row(
            ones(centers), study.get("min_open_centers", 0), study.get("max_open_centers", math.inf)
        )
        program.row(self.emitted, upper=study.get("max_emissions", math.inf))
        if study.get("single_sourcing"):
            sources = defaultdict(dict)
            for start, end, x, _ in self.deliveries:
                if start not in sources[end]:
                    sources[end][start] = program.variable(0, 0, 1, True)
                program.row([(x, 1), (sources[end][start], -BIG)], upper=0)
            for own in sources.values():
                program.row(ones(own.values()), upper=1)
        # Service is measured on what consumers need, so goods beyond that cannot help.
        consumers = [rows for (kind, _), rows in self.places.items() if kind == "consumers"]
        need = sum(max(0, self.need(rows, p)) for rows in consumers for p in self.products)
        unserved = self.short + self.not_taken
        if (average := study.get("max_average_distance")) is not None:
            travelled = [(x, distance) for *_, x, distance in self.deliveries]
            program.row([*travelled, *ones(unserved, average)], upper=average * need)
        if share := study.get("service_share"):
            far = [x for *_, x, length in self.deliveries if length > study["service_distance"]]
            program.row([*ones(far + unserved), *ones(self.taken, share / 100)], upper=need)

    def is_named(self, place, word):
        """Whether a name or a group, or an empty cell, stands for this place."""
        ((kind, rows),) = [(k, rows) for (k, name), rows in self.places.items() if name == place]
        return word in (None, place, kind, cell(rows, "Group"))

    def add_rule(self, rule):
        each = [axis for axis in AXES if axis in rule.get("Each", "").split(", ")]
        among = rule.get("Share among")
        wider = {key: value for key, value in rule.items() if key.lower() != among}
        kept = [axis for axis in each if axis != among]
        wholes = self.sums(wider, kept) if among else {}
        for key, terms in self.sums(rule, each).items():
            whole = wholes.get(tuple(pair for pair in key if pair[0] in kept), [])
            for column in rule.keys() & {"Min", "Max", "Min if used"}:
                row, limit = terms, rule[column]
                if isinstance(limit, str):
                    share = float(limit.rstrip("%")) / 100
                    row, limit = [*terms, *((x, -share * weight) for x, weight in whole)], 0
                if column == "Min if used":
                    used = self.program.variable(0, 0, 1, True)
                    self.program.row([*terms, (used, -BIG)], upper=0)
                    self.program.row([*row, (used, -BIG)], lower=limit - BIG)
                else:
                    self.program.row(row, **{"lower" if column == "Min" else "upper": limit})

    def sums(self, rule, each):
        """The terms of what a rule measures, for each combination of the axes in `each`."""
        measure, found = rule.get("Measure"), defaultdict(list)
        if measure in ("open", "investment"):
            for kind, name in self.places:
                if kind != "consumers" and self.is_named(name, rule.get("From")):
                    found[(("from", name),) * len(each)] += self.of_place(name, measure)
            return found
        pairs = defaultdict(list)
        for move, x in self.moves:
            is_matched = all(self.is_named(move[a], rule.get(a.title())) for a in AXES[:2])
            is_matched &= all(rule.get(a.title()) in (None, move[a]) for a in AXES[2:])
            if not is_matched or ("vehicle" in each and move["vehicle"] is None):
                continue
            key = tuple((axis, move[axis]) for axis in each)
            if measure == "lanes":
                pairs[key, move["from"], move["to"]].append(x)
            else:
                found[key].append((x, self.units[measure][move["product"]]))
        for (key, _, _), carried in pairs.items():
            used = self.program.variable(0, 0, 1, True)
            self.program.row([*ones(carried), (used, -BIG)], upper=0)
            if "Min" in rule:
                # Every Min if used in the studies is above this.
                self.program.row([*ones(carried), (used, -0.5)], lower=0)
            found[key].append((used, 1.0))
        return found

    def of_place(self, name, measure):
        if measure == "open":
            return [(self.design[name, "open"], 1.0)]
        own = [x for (place, _), x in self.design.items() if place == name]
        (rows,) = [rows for (_, place), rows in self.places.items() if place == name]
        opening = (self.design[name, "open"], one_time_costs(rows)[0])
        return [opening, *((x, self.program.columns[x][0]) for x in own)]

    def need(self, rows, product):
        demand = sum(cell(rows, "Demand", 0, Period=t, Product=product) for t in self.periods)
        initial, final = (cell(rows, key, 0, Product=product) for key in STOCK[2:])
        return demand + final - initial


LIMITS = (("Min", 0), ("Max", math.inf))
