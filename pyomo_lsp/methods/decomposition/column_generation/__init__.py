"""The master problem, which finds the prices, and the bound that they prove."""
