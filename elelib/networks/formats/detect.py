"""Tell a text format from its content. File names are too often wrong."""

import re

from elelib.errors import InputError
from elelib.networks.formats.market import BANNER

# Formats that would otherwise pass for a table of nonsense.
_REFUSED = {
    "JSON": r'\{\s*"[^"]*"\s*:|\[\s*[\[{]',
    "Graphviz": r'(strict\s+)?(di)?graph(\s+(\w+|"[^"]*"))?\s*\{',
    "GDF": r"nodedef>",
    "UCINET DL": r"dl[\s,]+n\s*=",
    "DIMACS": r"(c( .*)?\n)*p \w+ \d+ \d+",
    "Git LFS pointer": r"version https://git-lfs",
}


def opening(text: bytes) -> str:
    """The start of a text, without blank lines and comments."""
    lines = (line.strip() for line in text[:65_536].decode(errors="ignore").split("\n"))
    return "\n".join(line for line in lines if line and line[0] not in "#%")


def detect_format(text: bytes, name: str) -> str | None:
    """One of `FORMATS`, or None for a table of either kind."""
    start = opening(text)
    if re.match(r"(?i)<(\?xml|!--|!doctype|html|(\w+:)?(graphml|gexf))", start):
        return "graphml"  # The root element tells it from GEXF.
    if BANNER.search(text[:10_000]):
        return "mtx"
    if re.match(r"(?i)\*(vertices|network)\b", start):
        return "pajek"
    if re.match(r'(\w+\s+("[^"]*"|[\d.]+)\s+){0,9}graph\s*\[', start):
        return "gml"
    for kind, pattern in _REFUSED.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise InputError(
                f"It looks like a {kind} file, which is not read. Save the network as CSV or "
                "GraphML, or pass format='edges' if it is a list of links."
            )
    has_size_line = re.match(r"(\d+)[ \t]+\1[ \t]+\d+\n\d+[ \t]+\d+(\n|$)", start)
    return "mtx" if has_size_line or name.lower().endswith(".mtx") else None
