<?xml version="1.0" encoding="UTF-8"?>
<purchase number="4471" kind="order" placed="02/03/26" wanted="09/03/26">
  <party role="buyer" account="C-19"><name>Tidewater Canteen</name></party>
  <party role="delivery">
    <name>Tidewater Canteen, gate 2</name>
    <road>Dock Street</road>
    <number>31</number>
    <town zip="HU1 3DZ">Hull</town>
  </party>
  <remark>Ring at gate 2</remark>
  <row article="LID-8" count="2000" colour="black"><text>Cup lid</text><price per="1000">18.50</price></row>
  <row barcode="5000000000012" count="6"><text>Cleaning spray</text><price>3.20</price></row>
</purchase>
