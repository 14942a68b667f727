<?xml version="1.0" encoding="UTF-8"?>
<KNOWLEDGE_INDEX_FILE FORMAT_VERSION="1" MODEL_NAME="spindle" MODEL_PATH="spindle.stp">
  <!-- Illustrative: the parts and the reasons were made up for this sample. -->
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="Bore" ANNOTATED_MODEL_ITEM_TYPE="Face">
    <KNOWLEDGE_ITEM TYPE="Design Intent">Runs on the journal with 0.1 mm of clearance for grease.</KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="body" ANNOTATED_MODEL_ITEM_TYPE="Part">
    <KNOWLEDGE_ITEM TYPE="Design Decision">The journal is turned from the solid, so it cannot work loose.</KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
</KNOWLEDGE_INDEX_FILE>
