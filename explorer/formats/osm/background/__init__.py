"""What an extract holds besides roads: the map behind them, and named places."""
