// Pairs of PMI items that are on the same faces
// $model = "": only in the model of this name
MATCH (a:Pmi)-[:ASSOCIATED_TO]->(face:Face)<-[:ASSOCIATED_TO]-(b:Pmi)
WHERE a.step_id < b.step_id AND ($model = '' OR a.model = $model)
RETURN a.id AS id, a.name AS name, b.id AS other_id, b.name AS other_name, count(face) AS faces
ORDER BY id, other_id
