<SCRDMCCBDACIOMessageStructure xmlns="urn:un:unece:uncefact:data:SCRDMCCBDACIOMessageStructure:100">
  <ExchangedDocumentContext><TestIndicator><Indicator>false</Indicator></TestIndicator></ExchangedDocumentContext>
  <ExchangedDocument>
    <ID>CMD-9</ID>
    <TypeCode>220</TypeCode>
    <IssueDateTime><DateTimeString format="203">202603021015</DateTimeString></IssueDateTime>
    <PurposeCode>9</PurposeCode>
    <IncludedNote><Content>Fragile</Content></IncludedNote>
  </ExchangedDocument>
  <SupplyChainTradeTransaction>
    <IncludedSupplyChainTradeLineItem>
      <AssociatedDocumentLineDocument><LineID>1</LineID></AssociatedDocumentLineDocument>
      <SpecifiedTradeProduct><SellerAssignedID>VER-25</SellerAssignedID><Name>Verre à eau</Name></SpecifiedTradeProduct>
      <SpecifiedLineTradeAgreement>
        <NetPriceProductTradePrice><ChargeAmount>9.00</ChargeAmount><BasisQuantity>6</BasisQuantity></NetPriceProductTradePrice>
      </SpecifiedLineTradeAgreement>
      <SpecifiedLineTradeDelivery><RequestedQuantity unitCode="C62">48</RequestedQuantity></SpecifiedLineTradeDelivery>
    </IncludedSupplyChainTradeLineItem>
    <ApplicableHeaderTradeAgreement><BuyerTradeParty><ID>FR-3</ID><Name>Bistrot du Quai</Name></BuyerTradeParty></ApplicableHeaderTradeAgreement>
    <ApplicableHeaderTradeDelivery>
      <ShipToTradeParty><PostalTradeAddress><PostcodeCode>44000</PostcodeCode><LineOne>2 quai Neuf</LineOne><CityName>Nantes</CityName></PostalTradeAddress></ShipToTradeParty>
      <ShipFromTradeParty><PostalTradeAddress><LineOne>1 rue du Dépôt</LineOne></PostalTradeAddress></ShipFromTradeParty>
      <RequestedDeliverySupplyChainEvent><OccurrenceDateTime><DateTimeString format="102">20260309</DateTimeString></OccurrenceDateTime></RequestedDeliverySupplyChainEvent>
    </ApplicableHeaderTradeDelivery>
    <ApplicableHeaderTradeSettlement><OrderCurrencyCode>EUR</OrderCurrencyCode></ApplicableHeaderTradeSettlement>
  </SupplyChainTradeTransaction>
</SCRDMCCBDACIOMessageStructure>
