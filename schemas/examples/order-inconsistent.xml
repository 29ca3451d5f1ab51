<?xml version="1.0" encoding="UTF-8"?>
<order xmlns="urn:example:order" number="1042" placed="2026-03-14">
  <customer>
    <name>Example Garden Supplies</name>
    <address>1 Sample Street</address>
    <address>Exampleton</address>
  </customer>
  <item line="1">
    <sku>HDG-2041</sku>
    <description>Hornbeam, bare root, 80 cm</description>
    <quantity>40</quantity>
    <price currency="EUR">2.35</price>
    <deliver-by>2026-03-01</deliver-by>
  </item>
  <item line="2" gift="true">
    <sku>TLS-0007</sku>
    <quantity>1</quantity>
    <price currency="GBP">39.50</price>
    <note>Left-handed shears, if you have them.</note>
  </item>
</order>
