"""The layers that every map has, one module each. `stack` puts them in order."""
