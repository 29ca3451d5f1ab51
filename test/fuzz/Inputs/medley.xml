<r xmlns="urn:m" xmlns:p="urn:m" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <int>-2147483648</int><int xsi:nil="true"/><byte/><byte>255</byte><dec>-9.99</dec>
  <real>1.5E3</real><bool>1</bool><date>2024-02-29</date><when>2023-12-31T23:59:59.5+14:00</when>
  <b64>aGVkZ2U=</b64><hex>0aFF</hex><uri>a/b#c</uri><qname>p:a</qname>
  <short>é&amp;😀</short><code>A&lt;12 x</code><list>1 on -2</list>
  <base key="7" id="i" p:word='on off'/>
  <p:base key="255" refs="i i" short="a b" xsi:type="More"><a>n</a></p:base>
  <r><all><b>on</b><a> t </a></all></r>
  <mixed xml:lang="en">x<a>]]</a><!--c--><a><![CDATA[y]]></a>z<o xmlns="urn:o"/></mixed>
</r>
