<?xml version="1.0" encoding="UTF-8"?>
<KNOWLEDGE_INDEX_FILE FORMAT_VERSION="1" MODEL_NAME="Bearing housing" MODEL_PATH="housing.stp.gz">
  <!-- Illustrative: the part, its loads and the teams were made up for this sample. -->
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="Bearing housing" ANNOTATED_MODEL_ITEM_TYPE="Part" STATUS="stale" REASON="Bearing seat: hole ⌀52 → ⌀47, depth 14 → 11">
    <ANCHOR FILE="2080992b1a59b1c2" STEP_ID="8" LABEL="Part"/>
    <KNOWLEDGE_ITEM TYPE="Design Intent" CARRIER="linguistic" AUTHOR="Drivetrain design" DATE="2026-03-02">Carries the locating bearing of a 25 mm conveyor drive shaft, under 1.5 kN of radial load at 1450 rpm.</KNOWLEDGE_ITEM>
    <KNOWLEDGE_ITEM TYPE="Design Decision" CARRIER="linguistic" AUTHOR="Manufacturing engineering" DATE="2026-03-04">One piece rather than split: the seat stays round without matched halves, and the shaft can be fitted from its end.</KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="Seat diameter" ANNOTATED_MODEL_ITEM_TYPE="Dimension" STATUS="stale" REASON="Seat diameter ⌀52 H7 (+0.03/−0) → ⌀47 H7 (+0.025/−0)">
    <ANCHOR FILE="2080992b1a59b1c2" STEP_ID="1074" LABEL="Pmi" KIND="diameter" TEXT="⌀47 H7 (+0.025/−0)" SIZE="1624.203402" AT="0 -6.5 45"/>
    <KNOWLEDGE_ITEM TYPE="Design Intent" CARRIER="linguistic" AUTHOR="Drivetrain design" DATE="2026-03-02">Holds the outer ring of a 6205 ball bearing. The load on that ring is stationary, so H7 is tight enough and lets the bearing be changed without a press.</KNOWLEDGE_ITEM>
    <KNOWLEDGE_ITEM TYPE="Design Justification" CARRIER="algorithmic" AUTHOR="Drivetrain design" DATE="2026-03-02">The 6205 is the smallest bearing for a 25 mm shaft that reaches the target life of 10,000 hours.<DOCUMENT PATH="documents/bearing-life.csv"/></KNOWLEDGE_ITEM>
    <KNOWLEDGE_ITEM TYPE="Design Option" CARRIER="linguistic" AUTHOR="Drivetrain design" DATE="2026-03-02" MIN="47" MAX="62" UNIT="mm">The same shaft takes a 6005 (47 mm) for lighter duty or a 6305 (62 mm) for heavier. The 6305 needs the cover holes moved outwards.</KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="Clearance bore diameter" ANNOTATED_MODEL_ITEM_TYPE="Dimension" STATUS="stale" REASON="Clearance bore diameter ⌀44 ±0.2 → ⌀39 ±0.2">
    <ANCHOR FILE="2080992b1a59b1c2" STEP_ID="1115" LABEL="Pmi" KIND="diameter" TEXT="⌀39 ±0.2" SIZE="1715.309589" AT="0 6 45"/>
    <KNOWLEDGE_ITEM TYPE="Design Decision" CARRIER="symbolic" AUTHOR="Drivetrain design" DATE="2026-03-03">Bore diameter = seat diameter - 2 × 4 mm. A 4 mm shoulder supports the outer ring and clears the cage.<DEPENDS_ON ITEM="Seat diameter"/></KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="Bearing shoulder" ANNOTATED_MODEL_ITEM_TYPE="Face" STATUS="stale" REASON="Bearing shoulder: plane moved 3 mm along −Y">
    <ANCHOR FILE="2080992b1a59b1c2" STEP_ID="895" LABEL="Face" KIND="plane" SIZE="540.353936" AT="0 -1 45"/>
    <KNOWLEDGE_ITEM TYPE="Design Intent" CARRIER="pictorial" AUTHOR="Drivetrain design" DATE="2026-03-03">Locates the shaft along its axis: the outer ring is held between this face and the cover.<DOCUMENT PATH="documents/seat-section.svg"/></KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="Seat depth" ANNOTATED_MODEL_ITEM_TYPE="Dimension" STATUS="stale" REASON="Seat depth 15 +0.1/−0 → 12 +0.1/−0">
    <ANCHOR FILE="2080992b1a59b1c2" STEP_ID="1169" LABEL="Pmi" KIND="linear_distance" TEXT="12 +0.1/−0" SIZE="3569.347253" AT="0 -11.183352 46.184157"/>
    <KNOWLEDGE_ITEM TYPE="Design Justification" CARRIER="linguistic" AUTHOR="Drivetrain design" DATE="2026-03-03">The bearing is at most 15 mm wide. A seat that is never shallower lets the cover close on the housing without loading the outer ring.</KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="Datum A" ANNOTATED_MODEL_ITEM_TYPE="Datum">
    <ANCHOR FILE="2080992b1a59b1c2" STEP_ID="1056" LABEL="Pmi" KIND="datum" TEXT="A" SIZE="5322.482312" AT="0 0 0"/>
    <KNOWLEDGE_ITEM TYPE="Design Decision" CARRIER="linguistic" AUTHOR="Manufacturing engineering" DATE="2026-03-04">The mounting face is machined first and the part rests on it for boring and inspection, as it does in service.</KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="Dowel hole position" ANNOTATED_MODEL_ITEM_TYPE="Tolerance" STATUS="stale" REASON="Dowel hole position 0.05 → 0.03">
    <ANCHOR FILE="2080992b1a59b1c2" STEP_ID="1223" LABEL="Pmi" KIND="position" TEXT="⌖ ⌀0.03 | A | B | C" SIZE="527.787566" AT="0 0 7"/>
    <KNOWLEDGE_ITEM TYPE="Design Intent" CARRIER="linguistic" AUTHOR="Drivetrain design" DATE="2026-03-05">The dowels align the housing and the bolts only clamp it, so a spare fits without realigning the shaft.</KNOWLEDGE_ITEM>
    <KNOWLEDGE_ITEM TYPE="Design Decision" CARRIER="virtual" AUTHOR="Drivetrain design" DATE="2026-03-05">The dowels sit on a diagonal, clear of the 20 mm washers under the bolts. The model's Top view shows the layout.<DOCUMENT PATH="bearing-housing.stp"/><DEPENDS_ON ITEM="Bolt spacing"/></KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="Base thickness" ANNOTATED_MODEL_ITEM_TYPE="Dimension">
    <ANCHOR FILE="2080992b1a59b1c2" STEP_ID="1064" LABEL="Pmi" KIND="linear_distance" TEXT="14 ±0.2" SIZE="8564.964624" AT="0 0 5.300051"/>
    <KNOWLEDGE_ITEM TYPE="Design Justification" CARRIER="linguistic" AUTHOR="Structural analysis" DATE="2026-03-06">Each 6 mm dowel needs two diameters of engagement. The extra 2 mm leaves room for lead-in at both ends of the hole.</KNOWLEDGE_ITEM>
    <KNOWLEDGE_ITEM TYPE="Design Option" CARRIER="symbolic" AUTHOR="Structural analysis" DATE="2026-03-06">Base thickness >= 12 mm</KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="Seat roughness" ANNOTATED_MODEL_ITEM_TYPE="Surface texture">
    <ANCHOR FILE="2080992b1a59b1c2" STEP_ID="1091" LABEL="Pmi" KIND="surface_texture" TEXT="Ra 0.8, material removal required" SIZE="1624.203402" AT="0 -6.5 45"/>
    <KNOWLEDGE_ITEM TYPE="Design Justification" CARRIER="linguistic" AUTHOR="Quality engineering" DATE="2026-03-06">The peaks of a rougher seat flatten in service, which loosens the fit and lets the outer ring creep.</KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="Seat diameter" ANNOTATED_MODEL_ITEM_TYPE="Dimension">
    <ANCHOR FILE="2080992b1a59b1c2" STEP_ID="1074" LABEL="Pmi" KIND="diameter" TEXT="⌀47 H7 (+0.025/−0)" SIZE="1624.203402" AT="0 -6.5 45"/>
    <KNOWLEDGE_ITEM TYPE="Design Decision" SUBTYPE="Bearing choice">A 6005 is enough for the lighter duty.<DOCUMENT PATH="https://example.com/6005"/></KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="sg1:febdc525dec0" ANNOTATED_MODEL_ITEM_TYPE="Edge">
    <ANCHOR FILE="2080992b1a59b1c2" STEP_ID="27" LABEL="Edge" KIND="line" SIZE="80" AT="0 -13 14"/>
    <KNOWLEDGE_ITEM TYPE="Design Intent">An edge that has no name.</KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
  <DESIGN_KNOWLEDGE ANNOTATED_MODEL_ITEM="sg1:7a56c4f2e13e" ANNOTATED_MODEL_ITEM_TYPE="Face">
    <ANCHOR FILE="2080992b1a59b1c2" STEP_ID="283" LABEL="Face" KIND="plane" SIZE="806" AT="-40 0 29.5"/>
    <KNOWLEDGE_ITEM TYPE="Design Intent">A face that has no name.</KNOWLEDGE_ITEM>
  </DESIGN_KNOWLEDGE>
</KNOWLEDGE_INDEX_FILE>
