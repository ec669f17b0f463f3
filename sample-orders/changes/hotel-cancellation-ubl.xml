<?xml version="1.0" encoding="UTF-8"?>
<!-- Cancels valid/hotel-ubl.xml. -->
<OrderCancellation xmlns="urn:oasis:names:specification:ubl:schema:xsd:OrderCancellation-2"
       xmlns:cac="urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2"
       xmlns:cbc="urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2">
  <cbc:ID>C-12</cbc:ID>
  <cbc:IssueDate>2026-03-04</cbc:IssueDate>
  <cbc:CancellationNote>The refit is put off</cbc:CancellationNote>
  <cac:OrderReference><cbc:ID>PO-7731</cbc:ID></cac:OrderReference>
  <cac:BuyerCustomerParty>
    <cac:Party><cac:PartyIdentification><cbc:ID>NO-5521</cbc:ID></cac:PartyIdentification></cac:Party>
  </cac:BuyerCustomerParty>
  <cac:SellerSupplierParty>
    <cac:Party><cac:PartyName><cbc:Name>Galley Supplies</cbc:Name></cac:PartyName></cac:Party>
  </cac:SellerSupplierParty>
</OrderCancellation>
