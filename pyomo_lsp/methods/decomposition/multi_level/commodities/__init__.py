"""The multi-commodity bound: a Lagrangian relaxation of the facility-location view of a whole bill.

Each unit that an end item could make is a customer, who chooses when to make it, and when to make each of
the components below it. A component's setups are paid for by the *shares* that customers owe who use them.
An end item keeps its own demand and measure, so neither convexity nor a distribution matters.
`docs/mathematics.md` has the proof.
"""
