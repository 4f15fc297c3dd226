"""The true vehicle: dispersions, the stochastic flight and its score."""
