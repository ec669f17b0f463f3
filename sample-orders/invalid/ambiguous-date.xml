<?xml version="1.0" encoding="UTF-8"?>
<order id="5512">
  <orderDate>03/04/2026</orderDate>
  <customerName>Station Buffet</customerName>
  <shipAddress>Platform 2, Crewe CW2 6HR, GB</shipAddress>
  <orderDetail>
    <itemName>Wooden fork</itemName>
    <quantity>500</quantity>
  </orderDetail>
</order>
