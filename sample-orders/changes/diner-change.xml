<?xml version="1.0" encoding="UTF-8"?>
<!-- Changes valid/diner.xml: more cups, and a day for the delivery. -->
<orderChange id="1234" sequence="1">
  <orderDate>2026-03-02</orderDate>
  <customerName>Harbour Diner</customerName>
  <shipAddress>12 Harbour Road, Springfield, AK</shipAddress>
  <deliveryDate>2026-03-09</deliveryDate>
  <orderDetail><itemName>Paper cups</itemName><quantity>30</quantity></orderDetail>
  <orderDetail><itemName>Coffee filter</itemName><quantity>200</quantity></orderDetail>
</orderChange>
