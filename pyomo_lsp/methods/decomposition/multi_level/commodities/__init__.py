"""The multi-commodity bound (Rardin and Choe 1979; for bills, Akartunalı and Miller 2012).

Each unit that an end item could make is a customer, who chooses when to make it, and when to make each of the
components below it. A component's setups are paid for by the *shares* that its customers owe if they use them.
An end item keeps its own demand and service measure, so neither convexity nor a distribution matters.
"""
