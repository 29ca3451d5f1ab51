<r xmlns:i="http://www.w3.org/2001/XMLSchema-instance">
  <sum max="3"><part>2.0</part><part/><sum><part>1</part></sum></sum>
  <range min="1" max="2"/>
  <even>12</even>
  <stamp>2020-01-01T00:00:00Z</stamp>
  <prose>a<prose>b &amp; c</prose></prose>
  <kind unit="cm"><part>1</part></kind>
  <local>2</local>
  <open><z i:type="Range" max="2"/><a>1</a><a>2</a><a>3</a></open>
  <all id="one"><id>one</id><z/></all>
</r>
