<?xml version="1.0" encoding="UTF-8"?>
<!-- Two faults: a currency that the schema does not list, and an item without a quantity. -->
<order xmlns="urn:example:order" number="1043" placed="2026-03-14">
  <customer>
    <name>Example Garden Supplies</name>
    <address>1 Sample Street</address>
  </customer>
  <item line="1">
    <sku>HDG-2041</sku>
    <quantity>40</quantity>
    <price currency="EURO">2.35</price>
  </item>
  <item line="2">
    <sku>TLS-0007</sku>
    <price currency="EUR">39.50</price>
  </item>
</order>
