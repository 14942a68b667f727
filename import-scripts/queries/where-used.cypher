// The assemblies that hold a part, at any level, and how often
// $part: the part's name or number
// $model = "": only in the model of this name
MATCH (part:Part)
WHERE ($model = '' OR part.model = $model)
  AND (toLower(part.name) = toLower($part) OR toLower(part.part_number) = toLower($part))
MATCH path = (part)<-[:INSTANCE_OF|HAS_OCCURRENCE*2..50]-(assembly:Part)
WITH part, assembly, min(length(path)) AS hops, count(path) AS occurrences
RETURN part.id AS part, assembly.id AS id, assembly.name AS name, hops / 2 AS levels_up, occurrences
ORDER BY part, levels_up, id
