"""Drawing the roads and the search quickly, with compiled kernels."""
