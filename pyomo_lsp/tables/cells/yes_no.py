"""The words with which tables say yes and no, in lower case and without accents."""

YES = frozenset(
    ("1", "y", "yes", "true", "x", "✓", "✔", "j", "ja", "wahr", "oui", "vrai", "si", "verdadero", "sim")
)
NO = frozenset(("0", "0.0", "n", "no", "false", "nein", "falsch", "non", "faux", "falso", "nao"))
