// The PMI that nobody has given a reason for
// $model = "": only in the model of this name
MATCH (pmi:Pmi)
WHERE ($model = '' OR pmi.model = $model) AND NOT (pmi)-[:INTERPRETED_BY]->(:Knowledge)-[:DIVIDED_INTO]->(:KnowledgeItem)
RETURN pmi.id AS id, pmi.name AS name, pmi.kind AS kind, pmi.text AS text
ORDER BY id
