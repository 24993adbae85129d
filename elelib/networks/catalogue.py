"""The paper's real networks, by name."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from elelib.errors import unknown
from elelib.networks.download import DataUnavailable, Source, checksum, fetch
from elelib.networks.network import Network
from elelib.networks.read import read_network

__all__ = ["AIR", "NAMES", "DataUnavailable", "load"]

AIR = "air-transportation"


def _read_sources() -> dict[str, list[Source]]:
    sources: dict[str, list[Source]] = {}
    with Path(__file__).with_name("catalogue.tsv").open(encoding="utf-8", newline="") as table:
        for row in csv.DictReader(table, delimiter="\t"):
            size = int(row.pop("nodes")), int(row.pop("links"))
            sources.setdefault(row["network"], []).append(Source(size=size, **row))
    return sources


SOURCES = _read_sources()

#: The air network, then the 27 networks of the paper's Table S1, in its order (by size).
NAMES = tuple(SOURCES)


def load(name: str) -> Network:
    """The largest component of one of the paper's 28 real networks.

    Files come from the folder that ``ELELIB_DATA`` names, or else are downloaded once into a
    cache. ``ELELIB_OFFLINE=1`` forbids downloads.

    Parameters
    ----------
    name : str
        One of `elelib.networks.catalogue.NAMES`. The nodes of ``"air-transportation"`` are
        OpenFlights ids, and its `node_data` has ``name``, ``city``, ``iata``, ``latitude`` and
        ``longitude``.

    Raises
    ------
    InputError
        If the name is unknown, or the file is damaged, or it is absent and cannot be downloaded.

    Examples
    --------
    >>> load("ca-GrQc").n_links  # doctest: +SKIP
    13422
    >>> load("grqc")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    ...
    elelib.errors.InputError: Unknown network 'grqc'. Did you mean 'ca-GrQc'? Choose from: ...
    """
    if name not in NAMES:
        raise unknown("network", name, NAMES)
    network = load_whole(name).largest_component()
    return replace(network, name=name)


def load_whole(name: str) -> Network:
    """A network of the catalogue with all its components."""
    paths = [fetch(source) for source in SOURCES[name]]
    if name == AIR:
        return _read_air(*paths)
    network = read_network(*paths)
    if checksum(paths[0]) == SOURCES[name][0].sha256:
        return network
    note = (
        "Read the publisher's file, not the pinned one. N and L agree, but its nodes may be "
        "numbered differently, which breaks ties differently."
    )
    return replace(network, notes=(note, *network.notes))


def _read_air(routes_path: Path, airports_path: Path) -> Network:
    """OpenFlights' routes whose two airport ids are both in its list of airports."""
    fields = {0: "id", 1: "name", 2: "city", 4: "iata", 6: "latitude", 7: "longitude"}
    airports = pd.read_csv(airports_path, header=None, usecols=list(fields), na_filter=False)
    airports = airports.rename(columns=fields).replace("\\N", "").set_index("id").sort_index()
    routes = pd.read_csv(routes_path, header=None, usecols=[3, 5], na_values=["\\N"])
    ends = np.array([airports.index.get_indexer(routes[column]) for column in routes])
    known = (ends >= 0).all(axis=0)
    network = Network.from_links(airports.index.rename(None), *ends[:, known], directed=True)
    read = f"Read {known.size:,} routes and dropped {(~known).sum():,} with an unlisted airport."
    return replace(
        network,
        notes=(read, *network.notes),
        node_data={column: airports[column].to_numpy() for column in airports},
    )
