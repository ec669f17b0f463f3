<?xml version="1.0" encoding="UTF-8"?>
<order id="1234">
  <orderDate>2026-03-02</orderDate>
  <customerName>Harbour Diner</customerName>
  <shipAddress>12 Harbour Road, Springfield, AK</shipAddress>
  <orderDetails>
    <orderDetail>
      <itemName>Paper cups</itemName>
      <quantity>3</quantity>
    </orderDetail>
    <orderDetail>
      <itemName>Coffee filter</itemName>
      <quantity>200</quantity>
    </orderDetail>
  </orderDetails>
</order>
