<?xml version="1.0" encoding="UTF-8"?>
<!-- Two faults: a temperature without a unit, and a list that mixes points and tasks. -->
<journal xmlns="urn:example:journal">
  <entry date="2026-04-19">
    <title>The hedge is in leaf</title>
    <reading of="temperature">11.5</reading>
    <list>
      <point>Blackthorn is over.</point>
      <task done="false">Leave the cutting until September.</task>
    </list>
  </entry>
</journal>
