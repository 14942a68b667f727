// The narrowest geometric tolerances and dimension ranges, in millimetres
// $limit = 20: how many to list
// $model = "": only in the model of this name
MATCH (pmi:Pmi)
WHERE (pmi:Tolerance OR pmi:Dimension) AND ($model = '' OR pmi.model = $model) AND pmi.width_mm IS NOT NULL
RETURN pmi.id AS id, pmi.name AS name, pmi.text AS text, pmi.width_mm AS width_mm
ORDER BY width_mm, id
LIMIT $limit
