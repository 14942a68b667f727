// Why an item is as it is: its knowledge, with the documents cited
// $item: the name, #id or id of a PMI item, a face, an edge or a part, or "Datum B"
// $model = "": only in the model of this name
MATCH (item)-[:INTERPRETED_BY]->(entry:Knowledge)-[:DIVIDED_INTO]->(said:KnowledgeItem)
WHERE ($model = '' OR item.model = $model)
  AND (toLower(item.name) = toLower($item) OR item.id = $item OR '#' + toString(item.step_id) = $item
    OR (item:Datum AND 'datum ' + toLower(item.letter) = toLower($item)))
OPTIONAL MATCH (said)-[:CARRIED_BY]->(cited:Document)
WITH item, entry, said, cited
ORDER BY item.id, said.id, cited.path
RETURN item.id AS id, said.type AS type, said.text AS text, cited.path AS document, entry.status AS status
