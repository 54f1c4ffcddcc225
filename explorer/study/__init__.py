"""The experiments of the thesis's section 6, and their report."""
