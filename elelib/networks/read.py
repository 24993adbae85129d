"""Read a network from a file."""

import os
from pathlib import Path

from elelib.errors import InputError, unknown
from elelib.networks.formats.decode import to_utf8
from elelib.networks.formats.detect import detect_format, refuse_binary
from elelib.networks.formats.excel import XLS, XLSX, read_excel
from elelib.networks.formats.limits import check_line_lengths
from elelib.networks.formats.links import Links
from elelib.networks.formats.lists import read_dictionaries
from elelib.networks.formats.market import read_market
from elelib.networks.formats.markup import read_gml, read_xml
from elelib.networks.formats.options import Options
from elelib.networks.formats.pajek import read_pajek
from elelib.networks.formats.table import read_table
from elelib.networks.formats.unpack import read_bytes, unpack
from elelib.networks.network import Network

FORMATS = ("edges", "matrix", "adjlist", "mtx", "pajek", "graphml", "gexf", "gml")
# The formats in which one file can hold several networks.
_SEVERAL = {"pajek": read_pajek, "graphml": read_xml, "gexf": read_xml, "gml": read_gml}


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
    missing: str | None = None,
) -> Network:
    r"""Read a table of links or contacts, a matrix, or a Pajek, GraphML, GEXF or GML file.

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
        The file to take from an archive or the network from a file of several, and the sheet to
        take from a workbook.
    format : {"edges", "matrix", "adjlist", "mtx", "pajek", "graphml", "gexf", "gml"}, optional
    missing : str, optional
        What stands for no node in a table, between commas, as ``"NA,-1"``. Rows with such an end
        or an empty one are dropped. With ``""`` every label is a node, and an empty end an error.

    Returns
    -------
    Network
        Simple and undirected, with nodes sorted by label. Labels are integers if all are written
        as plain integers, and otherwise texts. Other columns become link attributes, and an
        unnamed third column is ``"weight"``. If rows repeat a pair or have times, ``"records"``
        counts the rows of each pair. `notes` says what was read, dropped and merged.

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
    options = Options(source, target, header, delimiter, decimal, comments, missing)
    path = Path(os.path.expanduser(path))
    notes: list[str] = []
    try:
        data, name, member = unpack(read_bytes(path), path.name, member, notes)
        refuse_binary(data)
        is_workbook = data.startswith((XLSX, XLS))
        if not is_workbook:
            data = to_utf8(data, encoding, notes)
            format = format or detect_format(data, name)
        if member is not None and format not in _SEVERAL:
            raise InputError("member= names a file in an archive, and this is not an archive.")
        if is_workbook:
            links = read_excel(data, sheet, options, notes, format)
        elif sheet is not None:
            raise InputError("sheet= names a sheet of a workbook, and this is not a workbook.")
        else:
            links = _read_text(data, name, format, member, options, notes)
        del data
        return links.to_network(path.name, notes)
    except InputError as error:
        raise type(error)(f"{path.name or path}: {error}") from error.__cause__


def _read_text(
    text: bytes,
    name: str,
    format: str | None,
    member: str | None,
    options: Options,
    notes: list[str],
) -> Links:
    given = [option for option, value in vars(options).items() if value is not None]
    given = [option for option in given if option != "missing" or options.missing]
    if given and format in ("mtx", *_SEVERAL):
        raise InputError(f"{given[0]}= is for tables. To read this as one, add format='edges'.")
    if format not in ("graphml", "gexf"):  # XML is often one long line.
        check_line_lengths(text)
    if format in _SEVERAL:
        return _SEVERAL[format](text, notes, member)
    if format == "mtx":
        return read_market(text, notes)
    links = None if given else read_dictionaries(text)
    return links or read_table(text, options, notes, format, name)
