"""A page as lines and tables, for a terminal."""

from dynsim.notices import joined, phrase
from dynsim.render.page import Hint, Line, Page, Text, TextTable

ASSUMED = "These defaults could change the verdict"


def text_of(page: Page) -> list[Text]:
    verdict = page.verdict
    tone = "" if verdict.tone == "neutral" else verdict.tone
    lines: list[Text] = [Line(page.title, "title"), Line(verdict.headline, tone)]
    lines += map(Line, verdict.remarks)
    if verdict.assumptions:
        listed = joined("; ", verdict.assumptions)
        lines.append(Line(phrase("{title}: {listed}.", title=ASSUMED, listed=listed), "aside"))
    lines.append(Line())
    for block in page.blocks:
        if isinstance(block, Line) or (isinstance(block, TextTable) and block.rows):
            lines.append(block)
    lines += (Line(phrase("Warning: {text}", text=each), "warning") for each in verdict.warnings)
    lines += (Line(block.text, "aside") for block in page.blocks if isinstance(block, Hint))
    return list(map(page.worded, lines))
