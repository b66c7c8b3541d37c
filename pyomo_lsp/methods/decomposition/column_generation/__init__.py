"""Column generation (Dantzig and Wolfe 1960; for lot sizing, Manne 1958 and Dzielinski and Gomory 1965)."""
