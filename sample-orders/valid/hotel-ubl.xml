<?xml version="1.0" encoding="UTF-8"?>
<Order xmlns="urn:oasis:names:specification:ubl:schema:xsd:Order-2"
       xmlns:cac="urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2"
       xmlns:cbc="urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2">
  <cbc:ID>PO-7731</cbc:ID>
  <cbc:CopyIndicator>false</cbc:CopyIndicator>
  <cbc:IssueDate>2026-03-03</cbc:IssueDate>
  <cbc:OrderTypeCode>220</cbc:OrderTypeCode>
  <cbc:Note>Before 07:00, at the back door</cbc:Note>
  <cbc:DocumentCurrencyCode>NOK</cbc:DocumentCurrencyCode>
  <cbc:CustomerReference>Spring refit</cbc:CustomerReference>
  <cac:BuyerCustomerParty>
    <cac:Party>
      <cac:PartyIdentification><cbc:ID>NO-5521</cbc:ID></cac:PartyIdentification>
      <cac:PartyName><cbc:Name>Fjordkanten Hotell</cbc:Name></cac:PartyName>
      <cac:PostalAddress>
        <cbc:Postbox>Postboks 40</cbc:Postbox>
        <cbc:CityName>Bergen</cbc:CityName>
      </cac:PostalAddress>
      <cac:Contact>
        <cbc:Name>Housekeeping</cbc:Name>
        <cbc:ElectronicMail>housekeeping@fjordkanten.example</cbc:ElectronicMail>
      </cac:Contact>
    </cac:Party>
  </cac:BuyerCustomerParty>
  <cac:SellerSupplierParty>
    <cac:Party>
      <cac:PartyName><cbc:Name>Galley Supplies</cbc:Name></cac:PartyName>
    </cac:Party>
  </cac:SellerSupplierParty>
  <cac:Delivery>
    <cac:DeliveryLocation>
      <cac:Address>
        <cbc:StreetName>Sjøgata</cbc:StreetName>
        <cbc:BuildingNumber>14B</cbc:BuildingNumber>
        <cbc:CityName>Bodø</cbc:CityName>
        <cbc:PostalZone>8006</cbc:PostalZone>
        <cac:Country><cbc:IdentificationCode>NO</cbc:IdentificationCode></cac:Country>
      </cac:Address>
    </cac:DeliveryLocation>
    <cac:RequestedDeliveryPeriod>
      <cbc:StartDate>2026-03-10</cbc:StartDate>
      <cbc:EndDate>2026-03-12</cbc:EndDate>
    </cac:RequestedDeliveryPeriod>
  </cac:Delivery>
  <cac:OrderLine>
    <cac:LineItem>
      <cbc:ID>1</cbc:ID>
      <cbc:Quantity unitCode="EA">5000</cbc:Quantity>
      <cbc:LineExtensionAmount currencyID="NOK">2100.00</cbc:LineExtensionAmount>
      <cac:Price>
        <cbc:PriceAmount currencyID="NOK">42.00</cbc:PriceAmount>
        <cbc:BaseQuantity unitCode="EA">100</cbc:BaseQuantity>
      </cac:Price>
      <cac:Item>
        <cbc:Name>Linen napkin</cbc:Name>
        <cac:SellersItemIdentification><cbc:ID>NAP-40</cbc:ID></cac:SellersItemIdentification>
        <cac:AdditionalItemProperty><cbc:Name>Colour</cbc:Name><cbc:Value>White</cbc:Value></cac:AdditionalItemProperty>
      </cac:Item>
    </cac:LineItem>
  </cac:OrderLine>
</Order>
