<?xml version="1.0" encoding="UTF-8"?>
<order id="next">
  <orderDate>2026-03-05</orderDate>
  <customerName>Corner Bakery</customerName>
  <shipAddress></shipAddress>
  <orderDetails/>
</order>
