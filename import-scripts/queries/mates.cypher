// The faces of other parts that a part mates with, and the PMI on them. Needs --mates
// $part = "": the part's name or number, or any part
MATCH (part:Part)-[:HAS_SHELL]->(:Shell)-[:HAS_FACE]->(face:Face)-[mate:MATES_WITH]-(other:Face)
WHERE $part = '' OR toLower(part.name) = toLower($part) OR toLower(part.part_number) = toLower($part)
MATCH (mated:Part)-[:HAS_SHELL]->(:Shell)-[:HAS_FACE]->(other)
OPTIONAL MATCH (pmi:Pmi)-[:ASSOCIATED_TO]->(other)
RETURN DISTINCT part.name AS part_name, face.id AS face_id, mate.kind AS kind, mate.clearance_mm AS clearance_mm,
  mated.name AS other_part, other.id AS other_face, coalesce(pmi.text, '') AS requirement
ORDER BY face_id, other_face, requirement
