<?xml version="1.0" encoding="UTF-8"?>
<!-- What order.xsd cannot say: rules that compare one part of an order with another. -->
<schema xmlns="http://purl.oclc.org/dsdl/schematron" queryBinding="xslt2">
  <ns prefix="o" uri="urn:example:order"/>
  <let name="approval-limit" value="1000"/>

  <pattern id="items">
    <rule context="o:item">
      <let name="currency" value="../o:item[1]/o:price/@currency"/>
      <assert id="one-currency" test="o:price/@currency = $currency">
        Item <value-of select="@line"/> is in <value-of select="o:price/@currency"/>,
        but the order is in <value-of select="$currency"/>.
      </assert>
      <assert id="unique-line" test="not(@line = preceding-sibling::o:item/@line)">
        An earlier item has the line number <value-of select="@line"/>.
      </assert>
    </rule>
    <rule context="o:deliver-by">
      <assert id="delivery-date" test="xs:date(.) ge xs:date(/o:order/@placed)">
        The delivery is due before the order was placed, on <value-of select="/o:order/@placed"/>.
      </assert>
    </rule>
  </pattern>

  <pattern id="totals">
    <rule context="/o:order">
      <let name="total" value="sum(o:item/(xs:decimal(o:quantity) * xs:decimal(o:price)))"/>
      <report id="approval" role="warning" test="$total gt xs:decimal($approval-limit)">
        A total of <value-of select="$total"/> needs approval.
      </report>
    </rule>
  </pattern>
</schema>
