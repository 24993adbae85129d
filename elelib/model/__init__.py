"""The SIS model: link equations, threshold, Monte Carlo and mean field."""
