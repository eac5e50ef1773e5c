"""Make the pictures in docs/images from real results. Needs LibreOffice, pdftoppm and Pillow.

python tools/build_pictures.py
"""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageOps

ROOT = Path(__file__).parents[1]
TUTORIALS = ROOT / "docs" / "tutorials"
TEMPLATES = ROOT / "workbook_templates"
MARGIN = 16

# The arguments of `solve`, less the file to write, and the title of the page to show.
PICTURES: dict[str, tuple[list[str | Path], str]] = {
    "results": ([TEMPLATES / "two_stage.xlsx", "-o"], "Flow diagram"),
    "map": ([TEMPLATES / "network_design.xlsx", "-o"], "Flow diagram"),
    "paper": ([TEMPLATES / "paper_example.xlsx", "-o"], "Flow diagram"),
    "solver-sheet": ([TUTORIALS / "depots.xlsx", "--write-back"], "Cost per pallet"),
    "network-study": ([TEMPLATES / "from_shipments.xlsx", "-o"], "Flow diagram"),
}


def run(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def page_titled(pdf: Path, title: str) -> Image.Image:
    pages = run("pdftotext", "-layout", pdf, "-").split("\f")
    number = next(str(i) for i, text in enumerate(pages, 1) if text.lstrip().startswith(title))
    stem = pdf.with_suffix("")
    run("pdftoppm", "-r", "130", "-png", "-singlefile", "-f", number, "-l", number, pdf, stem)
    return Image.open(pdf.with_suffix(".png")).convert("RGB")


def cropped(page: Image.Image) -> Image.Image:
    above_footer = page.crop((0, 0, page.width, round(page.height * 0.92)))
    content = above_footer.crop(ImageOps.invert(above_footer).getbbox())
    return ImageOps.expand(content, MARGIN, "white")


def main() -> None:
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name, (arguments, _) in PICTURES.items():
            run(sys.executable, "-m", "transcenter", "solve", *arguments, folder / f"{name}.xlsx")
        profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
        books = sorted(folder.glob("*.xlsx"))
        run("soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, *books)
        for name, (_, title) in PICTURES.items():
            picture = cropped(page_titled(folder / f"{name}.pdf", title))
            picture.save(ROOT / "docs" / "images" / f"{name}.png", optimize=True)


if __name__ == "__main__":
    main()
