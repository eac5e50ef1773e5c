"""Headers over columns that our tables lack, but that say something about the other columns."""

import re

from transcenter.model.columns import phrases_of

# Text that may stand between the names of places and their numbers.
DESCRIBES_PLACES = phrases_of("type, kind, role, category, node type, note, notes, description")
# An ending that makes a description of a header such as Cost center.
DESCRIPTION = re.compile(r" (description|desc|category|group|class|family|center|date|type)$")
CURRENCY = re.compile(r"\b(currency|curr|ccy)\b|^(cur|curcy|währung|devise|валюта)( code)?$")
EXPIRY = re.compile(r"(valid|effective) (to|until|thru|through)|expir\w+( date| on)?|end date")
HEMISPHERE = re.compile(r"^(n ?s|e ?w)$|hemi|^(lat|lon)\w* (dir|direction|ref)$")
# On order lines, these words describe the sale and bind no plan.
SALES = {"price", "revenue", "profit", "margin", "tax", "product"}
# A header that makes a list of lanes a record of shipments.
SHIPPED = re.compile(r"\b(quantity|qty|volume|flow|shipped|ship date)\b")
# What may stand for a demand where only the consumers' places and sizes matter.
WEIGHTS = ("volume", "weight")
