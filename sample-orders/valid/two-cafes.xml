<?xml version="1.0" encoding="UTF-8"?>
<!-- Several orders in one file are taken or refused together. These use the optional fields. -->
<orders>
  <order id="KL-2026-17" idType="text">
    <orderDate>2026-03-04</orderDate>
    <customerName>Café Lindenblüte</customerName>
    <customerId>K-4410</customerId>
    <shipTo>
      <name>Café Lindenblüte</name>
      <street>Gartenstraße 8</street>
      <city>Freiburg</city>
      <postcode>79098</postcode>
      <country>DE</country>
    </shipTo>
    <currency>EUR</currency>
    <orderDetail>
      <itemName>Espresso blend</itemName>
      <sku>ESP-1</sku>
      <quantity>12.5</quantity>
      <unit>kg</unit>
      <unitPrice>18.40</unitPrice>
    </orderDetail>
  </order>
  <order id="881">
    <orderDate>2026-03-04T16:45:00+01:00</orderDate>
    <customerName>Mill &amp; Kettle</customerName>
    <shipAddress>3 Weir Lane, Ludlow SY8 1AA, GB</shipAddress>
    <currency>GBP</currency>
    <orderDetail>
      <itemName>Espresso machine</itemName>
      <sku>MAC-2G</sku>
      <quantity>1</quantity>
      <unitPrice>2450.00</unitPrice>
    </orderDetail>
  </order>
</orders>
