"""Building HTML and SVG as a tree, so that a user's text can never become markup."""

from collections.abc import Iterable
from typing import TypeAlias
from xml.etree.ElementTree import Element

Child: TypeAlias = "Element | str | Iterable[Child] | None"


def element(tag: str, *children: Child, **attributes: str | float | None) -> Element:
    """Return an element. A string among its children is text, and None is left out.

    An underscore in an attribute's name stands for a hyphen, and a last one is dropped.

    >>> from xml.etree.ElementTree import tostring
    >>> tostring(element("p", "<b>", [element("i", "a"), "b"], class_="x", data_n=2), "unicode")
    '<p class="x" data-n="2">&lt;b&gt;<i>a</i>b</p>'
    """
    built = Element(tag)
    for name, value in attributes.items():
        if value is not None:
            text = f"{value:.6g}" if isinstance(value, float) else str(value)
            built.set(name.rstrip("_").replace("_", "-"), text)
    _append(built, children)
    return built


def _append(parent: Element, child: Child) -> None:
    if isinstance(child, Element):
        parent.append(child)
    elif isinstance(child, str):
        if len(parent):
            parent[-1].tail = (parent[-1].tail or "") + child
        else:
            parent.text = (parent.text or "") + child
    elif child is not None:
        for each in child:
            _append(parent, each)


def percent(share: float) -> str:
    """Return a position as a share of a drawing's width, which follows that of the screen."""
    return f"{100 * share:.2f}%"


def swatch(color: str) -> Element:
    square = element("rect", width=12, height=12, rx=2, fill=color)
    return element("svg", square, class_="swatch", width=12, height=12, aria_hidden="true")


def shortened(name: str, most: int) -> str:
    """Return the name without its middle if it is too long, as names often differ at the end.

    >>> shortened("Distribution center 12", 11)
    'Distr…er 12'
    """
    kept = (most - 1) // 2
    return name if len(name) <= most else f"{name[:kept]}…{name[-kept:]}"
