"""The look that results, charts, the diagram and the templates share."""

from transcenter.report.layout.model import Style

NAVY, BLUE, GREY, LINE, PALE = "#1F3864", "#2F6DB5", "#595959", "#D9DEE6", "#EAF0F8"
ORANGE, GREEN, RED, WHITE = "#E08A1E", "#3E9168", "#C0392B", "#FFFFFF"
SERIES_COLORS = (BLUE, ORANGE, GREEN, "#8561B5", RED, "#2AA5B8", "#8C6D4F", "#7F7F7F")

TITLE = Style(bold=True, size=16, color=NAVY, vertical="center")
HEADING = Style(bold=True, size=12, color=NAVY)
HEADER = Style(bold=True, color=WHITE, fill=NAVY, vertical="top", wrap=True)
BODY = Style(rule=LINE, vertical="center")
LABEL = Style(color=GREY, rule=LINE, vertical="center")
TOTAL = Style(bold=True, fill=PALE, vertical="center")
LINK = Style(color=BLUE, underline=True, vertical="center")
HEADLINE_SIZE = 13
NOTES = {
    "plain": Style(color=GREY, vertical="center", wrap=True),
    "good": Style(color="#1E5C3A", fill="#E3F3E8", vertical="center", wrap=True),
    "warning": Style(color="#6B4A00", fill="#FFF3D1", vertical="center", wrap=True),
    "bad": Style(color="#8E1F14", fill="#FBE3E0", vertical="center", wrap=True),
}
ANSWERS = NOTES | {"plain": Style(color=NAVY, fill=PALE, vertical="center", wrap=True)}
