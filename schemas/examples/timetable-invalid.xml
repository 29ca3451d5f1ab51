<?xml version="1.0" encoding="UTF-8"?>
<!-- Two faults: 1 and 01 are the same number, and no stop has the code "harbour". -->
<timetable xmlns="urn:example:timetable">
  <stop code="market">
    <name>Market Square</name>
    <latitude>52.2053</latitude>
    <longitude>0.1192</longitude>
  </stop>
  <trip route="7A" number="1">
    <destination>Harbour</destination>
    <call order="1" stop="market" departs="06:10:00"/>
    <call order="01" stop="harbour" departs="06:25:00"/>
  </trip>
</timetable>
