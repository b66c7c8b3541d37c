"""Replay a history week by week, to show what service the plans would have delivered."""
