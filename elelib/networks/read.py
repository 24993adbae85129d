"""Read a network from a file."""

import os
from pathlib import Path

from elelib.errors import InputError, unknown
from elelib.networks.formats import markup
from elelib.networks.formats.decode import to_utf8
from elelib.networks.formats.detect import detect_format, opening
from elelib.networks.formats.excel import XLS, XLSX, read_excel
from elelib.networks.formats.limits import check_line_lengths
from elelib.networks.formats.links import Links
from elelib.networks.formats.market import read_market
from elelib.networks.formats.options import Options
from elelib.networks.formats.pajek import read_pajek
from elelib.networks.formats.table import read_table
from elelib.networks.formats.unpack import read_bytes, unpack
from elelib.networks.network import Network

FORMATS = ("edges", "matrix", "mtx", "pajek", "graphml", "gexf", "gml")


def read_network(
    path: str | os.PathLike[str],
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    comments: str | None = None,
    encoding: str | None = None,
    member: str | None = None,
    sheet: str | None = None,
    format: str | None = None,
) -> Network:
    r"""Read an edge list, CSV, Excel, Matrix Market, Pajek, GraphML, GEXF or GML file.

    The format and the layout are told from the content, and the file may be compressed or in an
    archive. The options are for a file that is ambiguous: the error then names the one to give.

    Parameters
    ----------
    path : str or path
    source, target : str or int, optional
        The columns with the two ends of each link, by name or by position from 0.
    header : bool, optional
        Whether the table's first row names its columns.
    delimiter : str, optional
        What separates cells. One space means any run of spaces, and two a run of two or more.
    decimal : {".", ","}, optional
        The decimal mark of link attributes.
    comments : str, optional
        The characters that start a comment line. ``""`` means that there are no comments.
    encoding : str, optional
        Needed only if it is not UTF-8, UTF-16, UTF-32 or Windows-1252.
    member, sheet : str, optional
        The file to take from an archive, and the sheet to take from a workbook.
    format : {"edges", "matrix", "mtx", "pajek", "graphml", "gexf", "gml"}, optional

    Returns
    -------
    Network
        Simple and undirected, with nodes sorted by label. Labels are integers if all are written
        as plain integers, and otherwise texts. Other columns become link attributes, and an
        unnamed third column is ``"weight"``. `notes` says what was read, dropped and merged.

    Raises
    ------
    InputError
        If the file is missing, damaged, ambiguous or past a limit.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "flights.csv")
    ...     _ = path.write_text("From;To;seats\nNA;007;1,5\n007;7;2\n")
    ...     network = read_network(path)
    >>> network.pairs(), network.link_values("seats").tolist()
    ([('007', '7'), ('007', 'NA')], [2.0, 1.5])
    """
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"read_network takes the path of a file, not {path!r:.60}.")
    for option, value in (("encoding", encoding), ("member", member), ("sheet", sheet)):
        if not isinstance(value, str | None):
            raise InputError(f"{option}= must be a name, not {value!r}.")
    if format is not None and format not in FORMATS:
        raise unknown("format", format, FORMATS)
    options = Options(source, target, header, delimiter, decimal, comments)
    path = Path(os.path.expanduser(path))
    notes: list[str] = []
    try:
        data, name = unpack(read_bytes(path), path.name, member, notes)
        if data.startswith((XLSX, XLS)):
            links = read_excel(data, sheet, options, notes, format)
        elif sheet is not None:
            raise InputError("sheet= names a sheet of a workbook, and this is not a workbook.")
        else:
            data = to_utf8(data, encoding, notes)
            links = _read_text(data, format or detect_format(data, name), options, notes)
        del data
        return links.to_network(path.name, notes)
    except InputError as error:
        raise InputError(f"{path.name or path}: {error}") from error.__cause__


def _read_text(text: bytes, format: str | None, options: Options, notes: list[str]) -> Links:
    is_table = format in (None, "edges", "matrix")
    if not is_table and options != Options():
        given = next(name for name, value in vars(options).items() if value is not None)
        raise InputError(f"{given}= is for tables. To read this as one, add format='edges'.")
    if format in ("graphml", "gexf"):
        return markup.read_xml(text, notes)  # XML is often one long line.
    check_line_lengths(text)
    if format is not None and not is_table:
        return {"mtx": read_market, "pajek": read_pajek, "gml": markup.read_gml}[format](
            text, notes
        )
    first_lines = opening(text).split("\n")[:20]
    if options == Options() and any(map(markup.DICTIONARY_LINE.fullmatch, first_lines)):
        return markup.read_dictionary_lines(text)
    return read_table(text, options, notes, format)
