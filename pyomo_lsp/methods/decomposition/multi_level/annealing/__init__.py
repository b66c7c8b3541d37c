"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) on the setups of all levels at once.

Lots follow from the setups as in MRP, from the end items down, so a move is costed with all that it does to
the levels below.
"""
