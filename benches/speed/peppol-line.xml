  <cac:OrderLine>
    <cbc:Note>Shelf ITEM</cbc:Note>
    <cac:LineItem>
      <cbc:ID>NUMBER</cbc:ID>
      <cbc:Quantity unitCode="EA">40</cbc:Quantity>
      <cbc:LineExtensionAmount currencyID="EUR">90.00</cbc:LineExtensionAmount>
      <cac:Delivery>
        <cac:RequestedDeliveryPeriod><cbc:EndDate>2026-03-11</cbc:EndDate></cac:RequestedDeliveryPeriod>
      </cac:Delivery>
      <cac:AllowanceCharge>
        <cbc:ChargeIndicator>false</cbc:ChargeIndicator>
        <cbc:AllowanceChargeReason>Discount</cbc:AllowanceChargeReason>
        <cbc:Amount currencyID="EUR">10.00</cbc:Amount>
      </cac:AllowanceCharge>
      <cac:Price><cbc:PriceAmount currencyID="EUR">2.50</cbc:PriceAmount></cac:Price>
      <cac:Item>
        <cbc:Description>White porcelain, safe in a dishwasher</cbc:Description>
        <cbc:Name>Cup ITEM</cbc:Name>
        <cac:BuyersItemIdentification><cbc:ID>7ITEM</cbc:ID></cac:BuyersItemIdentification>
        <cac:SellersItemIdentification><cbc:ID>CUP-ITEM</cbc:ID></cac:SellersItemIdentification>
        <cac:AdditionalItemProperty><cbc:Name>Size</cbc:Name><cbc:Value>2 dl</cbc:Value></cac:AdditionalItemProperty>
      </cac:Item>
    </cac:LineItem>
  </cac:OrderLine>
