"""The names of months, and the words for weeks, months and quarters, in the languages that are read."""

_MONTHS = (
    "january januar janner janvier enero gennaio januari jaen janeiro",
    "february februar fevrier febrero febbraio februari",
    "march marz maerz mrz mars marzo maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio mei",
    "june juni juin junio giugno",
    "july juli juillet julio luglio",
    "august aout agosto augustus",
    "september septembre septiembre settembre",
    "october oktober octobre octubre ottobre",
    "november novembre noviembre",
    "december dezember decembre diciembre dicembre",
)
DAYS_A_WEEK = 7
WEEK_WORDS = "weeks?|wochen?|semaines?|semanas?|settimana|weken|wk|kw|cw"
MONTH_WORDS = "months?|monats?|mois|mese?|maand"
"""These two are patterns, for headings and phrases. `UNITS` has the words that may stand before a number."""
MONTH_OF = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"  # juin or juillet
}
UNITS = {
    **dict.fromkeys(("w", "wk", "week", "cw", "kw", "woche", "semaine", "semana", "sem", "settimana"), "w"),
    **dict.fromkeys(("m", "month", "monat", "mois", "mes"), "m"),
    **dict.fromkeys(("q", "quarter", "qtr", "quartal"), "q"),
}
