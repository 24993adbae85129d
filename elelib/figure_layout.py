"""A figure layout that is the same in every run."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.transforms import Bbox

# Steps across a figure: far finer than a pixel, and far coarser than the solver's noise.
_GRID = 2**24


class RepeatableLayout(ConstrainedLayoutEngine):
    """Constrained layout, with each panel's corners rounded to a fine grid.

    The last bit of the solver's answer varies between runs. Now and then that would change a digit
    of a PDF or a pixel of a PNG.
    """

    def execute(self, fig: Figure) -> None:
        """Place the panels. Matplotlib calls this before each drawing."""
        super().execute(fig)
        for axes in fig.axes:
            corners = axes.get_position(original=True).get_points()
            managed = axes.get_in_layout()
            axes.set_position(Bbox(np.round(corners * _GRID) / _GRID))
            axes.set_in_layout(managed)  # Setting a position takes a panel out of the layout.
