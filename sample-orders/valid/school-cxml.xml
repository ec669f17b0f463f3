<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE cXML SYSTEM "cXML.dtd">
<cXML payloadID="5090@buyer.example" timestamp="2026-03-03T09:12:00-06:00">
  <Header>
    <From><Credential domain="NetworkID"><Identity>prairie-schools</Identity></Credential></From>
    <To><Credential domain="NetworkID"><Identity>galley-supplies</Identity></Credential></To>
    <Sender>
      <Credential domain="NetworkID">
        <Identity>prairie-schools</Identity>
        <SharedSecret>sample-secret</SharedSecret>
      </Credential>
      <UserAgent>Sample buyer</UserAgent>
    </Sender>
  </Header>
  <Request deploymentMode="production">
    <OrderRequest>
      <OrderRequestHeader orderID="S-5090" orderDate="2026-03-03T09:12:00-06:00" type="new">
        <Total><Money currency="USD">372.00</Money></Total>
        <ShipTo>
          <Address>
            <Name xml:lang="en">Elm Creek School</Name>
            <PostalAddress>
              <DeliverTo>Kitchen</DeliverTo>
              <Street>400 School Road</Street>
              <City>Elm Creek</City>
              <State>NE</State>
              <PostalCode>68836</PostalCode>
              <Country isoCountryCode="US">United States</Country>
            </PostalAddress>
          </Address>
        </ShipTo>
        <BillTo><Address><Name xml:lang="en">Prairie School District</Name></Address></BillTo>
        <Comments xml:lang="en">Closed on Fridays</Comments>
        <Extrinsic name="Budget">Meals 2026</Extrinsic>
      </OrderRequestHeader>
      <ItemOut quantity="120" lineNumber="1" requestedDeliveryDate="2026-03-16T08:00:00-06:00">
        <ItemID><SupplierPartID>TRAY-5</SupplierPartID></ItemID>
        <ItemDetail>
          <UnitPrice><Money currency="USD">3.10</Money></UnitPrice>
          <Description xml:lang="en">Lunch tray</Description>
          <UnitOfMeasure>EA</UnitOfMeasure>
          <Classification domain="UNSPSC">48101915</Classification>
        </ItemDetail>
      </ItemOut>
    </OrderRequest>
  </Request>
</cXML>
