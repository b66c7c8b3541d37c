"""The inner loop of annealing along a bill."""
