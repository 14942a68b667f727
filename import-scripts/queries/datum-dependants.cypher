// The tolerances that reference a datum, and their place in the frame
// $letter: the datum's letter
// $model = "": only in the model of this name
MATCH (tolerance:Tolerance)-[cites:REFERENCES_DATUM]->(datum:Datum)
WHERE toUpper(datum.letter) = toUpper($letter) AND ($model = '' OR datum.model = $model)
RETURN datum.id AS datum, cites.precedence AS precedence, tolerance.id AS id, tolerance.name AS name, tolerance.text AS text
ORDER BY datum, precedence, id
