"""What every layer needs: errors, limits, progress, compiling, caching and safe writing."""
