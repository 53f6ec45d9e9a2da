"""The title block: whose document this is, and room for three signatures."""

from dynsim.render.markup import Markup, tag
from dynsim.sections.document import Document


def title_block(document: Document) -> Markup:
    def box(label: str, value: str, *more: Markup) -> Markup:
        return tag("td", tag("small", label), value or "\N{NO-BREAK SPACE}", more)

    line = tag("small", "Signature and date", class_="signature")
    return tag(
        "table",
        tag(
            "tr",
            box("Project", document.project),
            box("Document number", document.number),
            box("Date", document.date),
        ),
        tag(
            "tr",
            box("Prepared by", document.prepared_by, line),
            box("Checked by", document.checked_by, line),
            box("Approved by", document.approved_by, line),
        ),
        class_="title-block",
        aria_label="Title block",
    )


def running_footer(document: Document) -> Markup:
    """A style rule that prints the document's number on each page."""
    # Each character goes in by its code, so that none can end the string or the style sheet.
    codes = "".join(f"\\{ord(character):06x}" for character in document.number[:80])
    return Markup(f'@page {{ @bottom-left {{ content: "{codes}"; font: 8pt sans-serif; }} }}')
