// Everything whose knowledge or PMI text cites a standard or a document, across all parts
// $text: a part of its name or path, such as "ISO 286"
// $model = "": only in the model of this name
MATCH (entry:Knowledge)-[:DIVIDED_INTO]->(said:KnowledgeItem)
WHERE $model = '' OR entry.model = $model
OPTIONAL MATCH (said)-[:CARRIED_BY]->(document:Document)
WITH entry, said, document
WHERE toLower(said.text) CONTAINS toLower($text) OR toLower(document.path) CONTAINS toLower($text)
RETURN said.id AS id, entry.name AS item, said.type AS type, said.text AS text
ORDER BY id
UNION
MATCH (pmi:Pmi)
WHERE ($model = '' OR pmi.model = $model) AND toLower(pmi.text) CONTAINS toLower($text)
RETURN pmi.id AS id, pmi.name AS item, pmi.kind AS type, pmi.text AS text
ORDER BY id
