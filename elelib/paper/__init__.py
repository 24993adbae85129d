"""The result tables of the paper, and the style and plots that its figures share."""
