<?xml version="1.0" encoding="UTF-8"?>
<timetable xmlns="urn:example:timetable">
  <stop code="market">
    <name>Market Square</name>
    <latitude>52.2053</latitude>
    <longitude>0.1192</longitude>
  </stop>
  <trip route="7A" number="1">
    <destination>Harbour</destination>
    <call order="1" stop="market" departs="06:10:00"/>
    <call order="2" stop="harbour" departs="06:25:00"/>
  </trip>
  <stop code="harbour">
    <latitude>52.2311</latitude>
    <longitude>0.1587</longitude>
    <name>Harbour</name>
  </stop>
</timetable>
