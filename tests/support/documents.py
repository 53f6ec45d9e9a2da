"""HTML as a tree."""

from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder


def parsed(html):
    """The page as a tree. An element that is closed out of turn fails."""
    builder, parser, void = TreeBuilder(), HTMLParser(), ("img", "input", "meta", "wbr")

    def start(name, attributes):
        builder.start(name, dict(attributes))
        if name in void:
            builder.end(name)

    def end(name):
        assert builder.end(name).tag == name

    parser.handle_starttag, parser.handle_endtag, parser.handle_data = start, end, builder.data
    parser.feed(html.removeprefix("<!DOCTYPE html>").strip())
    return builder.close()


def text(element):
    return " ".join(" ".join(element.itertext()).split())
