"""Words that several readers look for, as alternatives of a pattern for `plain` text. Each adds its own."""

FOR_QUANTITY = "qty|quantity|quantite|menge|cantidad"
FOR_FORECAST = "forecast|fcst|prognos|prevision|pronostico|previsao"
FOR_SCALE = "thousands?|millions?|tsd|tausend|mio|milliers"
