"""Read a network from a file."""

import gzip
import io
import re
import zipfile
from pathlib import Path

import numpy as np

from elelib.networks.network import Network, label_index


def read_network(path: str | Path) -> Network:
    """Read a numeric edge list, Matrix Market or Pajek file, plain or packed."""
    path = Path(path)
    data = path.read_bytes()
    if path.suffix == ".gz":
        data = gzip.decompress(data)
    elif path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            data = archive.read(next(n for n in archive.namelist() if "readme" not in n))
    pajek = data.startswith(b"*")
    if pajek:
        data = data.partition(b"*edges")[2]
    elif b"MatrixMarket" in data[:20]:
        data = re.sub(rb"(?m)^\d+ \d+ \d+$", b"", data, count=1)
    data = re.sub(rb"\A(?:[#%].*\n)+", b"", data)
    ends = np.loadtxt(io.BytesIO(data), dtype=np.int64, usecols=(0, 1)) - pajek
    labels, codes = np.unique(ends.ravel(), return_inverse=True)
    return Network.from_links(label_index(labels), codes[::2], codes[1::2], name=path.name)
