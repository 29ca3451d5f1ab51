<?xml version="1.0" encoding="UTF-8"?>
<journal xmlns="urn:example:journal">
  <entry date="2026-04-19" place="North field">
    <reading of="temperature" unit="C">11.5</reading>
    <title>The hedge is in leaf</title>
    <para>Most of the <species>Crataegus monogyna</species> is out, <em>two weeks early</em>.</para>
    <reading of="nests">3</reading>
    <list>
      <task done="false">Leave the cutting until September.</task>
    </list>
  </entry>
</journal>
