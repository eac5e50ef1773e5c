"""Lane costs that nobody typed: from Rate per distance, the table Rates, or the freight paid."""
