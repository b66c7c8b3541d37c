"""Solving as a planner asks for it: one plan, the nearest plan, the next plan, or a frontier."""
