"""Results as one web page, which opens with no network.

Python writes all that must be readable where scripts are blocked: the answer, the costs, the
charts, the flow diagram and each table's first rows. The files in `scripts/` add the map, the
switch between plans, and sorting and searching, from JSON within the page.
"""

from transcenter.report.web.document import web_page

__all__ = ["web_page"]
