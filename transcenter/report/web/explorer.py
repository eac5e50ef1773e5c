"""The section with the map or the flow diagram, the switch between plans, and a place's panel."""

import base64
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from xml.etree.ElementTree import Element, tostring

from transcenter._util.words import listing
from transcenter.model.design import open_sites
from transcenter.model.site_states import SiteState, site_states
from transcenter.report.diagram.palette import NEUTRAL_COLOR, site_marker
from transcenter.report.diagram.territories import site_colors
from transcenter.report.diagram.traffic import Traffic
from transcenter.report.named_plan import NamedPlan
from transcenter.report.pages import Format, Picture
from transcenter.report.web.flow_diagram import FlowDiagram
from transcenter.report.web.geography import map_data
from transcenter.report.web.markup import element
from transcenter.report.web.numbers import Numbers
from transcenter.report.web.places import PlanData

# The bytes that the plans may take. The answer and today's plan are kept at any size.
PLANS_ROOM = 2_600_000
LARGEST_PICTURE = 600_000
# More plans than this are offered in a list, and not as a row of buttons.
MOST_BUTTONS = 10
_MAP_HELP = (
    "Click a place for its figures and lanes. Drag to pan, and zoom with the buttons, a pinch, or "
    "Ctrl and the wheel. By keyboard: the arrows pan, + and − zoom, 0 shows all, and Enter picks "
    "the place nearest the middle."
)


class Explorer:
    """The plans must all be for the same places, and each must ship something."""

    def __init__(self, plans: Sequence[NamedPlan], numbers: Numbers) -> None:
        self._plans, self._numbers = plans, numbers
        positions = range(len(plans))
        self._first = min(positions, key=lambda at: (not plans[at].is_answer, plans[at].is_today))
        # Where not all plans fit, the counts of centers next to the best matter most.
        ranked = sorted(
            positions,
            key=lambda at: (at != self._first, not plans[at].is_today, abs(at - self._first)),
        )
        self._traffic = {at: Traffic.of(plans[at].plan) for at in ranked}
        self._colors = site_colors(list(self._traffic.values()))
        self._is_map = all(traffic.is_located for traffic in self._traffic.values())
        self._today = next((plan.plan for plan in plans if plan.is_today), None)
        self._plan_data = PlanData(list(self._traffic.values()), self._today, numbers)
        self._shown: dict[int, dict[str, object]] = {}
        self._diagrams: dict[int, Element] = {}
        self._add_plans_that_fit()

    @property
    def names(self) -> Sequence[str]:
        return self._plans[self._first].plan.network.names

    def _add_plans_that_fit(self) -> None:
        room = float(PLANS_ROOM)
        for at, traffic in self._traffic.items():
            plan = self._plans[at]
            diagram = None if self._is_map else self._diagram(at)
            room -= 0 if diagram is None else len(tostring(diagram))
            is_needed = at == self._first or plan.is_today
            data = self._plan_data.add(plan, traffic, float("inf") if is_needed else room)
            if data is None:
                return
            self._shown[at] = data | {"summary": self._summary(plan)}
            if diagram is not None:
                self._diagrams[at] = diagram

    def data(self) -> dict[str, object]:
        """Return what the script needs. Plans are keyed by the values of the switch."""
        network = self._plans[self._first].plan.network
        markers = {
            noun: {s: asdict(site_marker(s, is_supplier=noun == "supplier")) for s in SiteState}
            for noun in ("supplier", "center")
        }
        return {
            "names": self.names,
            "supplierCount": len(network.suppliers),
            "colors": self._colors,
            "neutralColor": NEUTRAL_COLOR,
            "markers": markers,
            "plans": self._shown,
            "firstPlan": self._first,
            "map": map_data(self._traffic[self._first]) if self._is_map else None,
            **self._plan_data.shared(),
        }

    def draw(self, picture: Picture | None) -> Element:
        """Return the section. The picture stands in for the map where scripts are blocked."""
        drawing = _map(picture) if self._is_map else list(self._diagrams.values())
        name = self._plans[self._first].name
        summary = self._summary(self._plans[self._first])
        return element(
            "section",
            element("h2", "Map" if self._is_map else "Flow diagram"),
            self._switch(),
            element(
                "p", element("b", name), " ", element("span", summary), id="shown", role="status"
            ),
            element("div", element("div", drawing, id="drawing"), _panel(), class_="explorer"),
            self._remarks(),
            id="places",
        )

    def _diagram(self, at: int) -> Element:
        diagram = FlowDiagram(self._traffic[at], self._colors, self._numbers)
        hint = element("span", " Click a place for its figures and lanes.", class_="control")
        return element(
            "div",
            element("div", diagram.draw(), class_="scrolls"),
            element("p", diagram.description, hint, class_="help"),
            class_="diagram",
            data_plan=at,
            hidden=None if at == self._first else "",
        )

    def _summary(self, named: NamedPlan) -> str:
        network, parts = named.plan.network, []
        if named.costs is not None:
            parts.append(f"Total cost {self._numbers.text(named.costs.total, Format.MONEY)}")
            if named.revenue:
                profit = named.revenue - named.costs.total
                parts.append(f"Profit {self._numbers.text(profit, Format.MONEY)}")
        is_open = open_sites(named.plan)[network.counted_places]
        if not is_open.all():
            parts.append(f"{is_open.sum():,} of {len(is_open):,} {network.counted_tier.noun}s open")
        if not named.is_today:
            parts += self._changes(named)
        shortage = float(named.plan.shortage.clip(0).sum())
        if shortage:
            parts.append(f"Shortage {self._numbers.text(shortage, Format.GOODS)}")
        if named.status == "feasible":
            parts.append("Not proven optimal")
        return " · ".join(parts)

    def _changes(self, named: NamedPlan) -> Iterator[str]:
        """Yield the sites that the plan opens and closes, if today's are known."""
        states = site_states(named.plan, self._today)
        for verb, state in (("Opens", SiteState.NEW), ("Closes", SiteState.CLOSED)):
            names = [self.names[site] for site, own in enumerate(states) if own == state]
            if names:
                yield f"{verb} {listing(names, 3)}"

    def _switch(self) -> Element | None:
        names = {at: self._plans[at].name for at in sorted(self._shown)}
        if len(names) < 2:
            return None
        if len(names) > MOST_BUTTONS:
            options = (element("option", name, value=at) for at, name in names.items())
            choices = [element("select", options, name="plan", aria_label="Plan to show")]
        else:
            choices = [
                element(
                    "label",
                    element("input", type="radio", name="plan", value=at),
                    element("span", name),
                )
                for at, name in names.items()
            ]
        legend = element("legend", "Plan to show", class_="spoken")
        return element("fieldset", legend, choices, id="switch", class_="control")

    def _remarks(self) -> list[Element]:
        network, remarks = self._plans[self._first].plan.network, []
        summed = [*["products"] * bool(network.products), *["periods"] * bool(network.horizon)]
        if summed:
            text = f"Quantities here are totals over all {listing(summed)}."
            remarks.append(element("p", text, class_="help"))
        left_out = [plan.name for at, plan in enumerate(self._plans) if at not in self._shown]
        if left_out:
            text = f"To keep this page small, these plans are not drawn: {listing(left_out)}."
            remarks.append(element("p", text, class_="note warning"))
        return remarks


def _map(picture: Picture | None) -> list[Element]:
    buttons = (
        element("button", sign, type="button", aria_label=label, title=label, data_zoom=action)
        for sign, label, action in (
            ("+", "Zoom in", "in"),
            ("−", "Zoom out", "out"),
            ("All", "Show all", "all"),
        )
    )
    drawing = element(
        "svg", id="map", tabindex=0, role="application", aria_label="Map", aria_describedby="keys"
    )
    return [
        element("div", drawing, element("div", buttons, class_="zoom control"), class_="map"),
        element("ul", id="map-legend", class_="legend"),
        element("p", _MAP_HELP, id="keys", class_="help control"),
        _still_map(picture),
    ]


def _still_map(picture: Picture | None) -> Element:
    image = None
    if picture is not None and len(picture.png) <= LARGEST_PICTURE:
        source = f"data:image/png;base64,{base64.b64encode(picture.png).decode()}"
        image = element("img", src=source, alt="A map of the plan", loading="lazy")
    text = "To explore the map, save this file and open it in a web browser."
    return element("div", image, element("p", text, class_="help"), class_="without-script")


def _panel() -> Element:
    label = "Find a place"
    return element(
        "aside",
        element("input", id="find", type="search", placeholder=label, aria_label=label),
        element("div", id="found"),
        element("div", id="place", aria_live="polite", tabindex=-1),
        aria_label="Places",
    )
