<?xml version="1.0" encoding="UTF-8"?>
{# The Order-X response (type 231), in the order's own profile. It has no status in its header: each line has one.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% if answer.says in ["change-declined", "cancellation-declined"] and not answer.is_confirmed %}
  {{ skip("to decline in this format is to confirm the order, which is not confirmed yet") }}
{% endif %}
{% set agreement = original | each("SupplyChainTradeTransaction/ApplicableHeaderTradeAgreement") | first | default(none) %}
{% set profile = original | at("ExchangedDocumentContext/GuidelineSpecifiedDocumentContextParameter/ID") or "urn:order-x.eu:1p0:basic" %}
{% set note = {
  "cancelled": "The order has been cancelled by the seller.",
  "cancellation-accepted": "The order has been cancelled as requested.",
  "cancellation-declined": "The cancellation is declined, and the order stands.",
  "change-declined": "The change is declined, and the order stands as before.",
}[answer.says] | default(none) %}
{% macro party(element, role) %}
  {% set id, global_id = agreement | at(element ~ "/ID"), agreement | at(element ~ "/GlobalID[@schemeID]") %}
      <ram:{{ element }}>
  {% if id %}
        <ram:ID>{{ id }}</ram:ID>
  {% endif %}
  {% if global_id %}
        <ram:GlobalID schemeID="{{ agreement | at(element ~ "/GlobalID/@schemeID") }}">{{ global_id }}</ram:GlobalID>
  {% endif %}
        <ram:Name>{{ values[role ~ "_name"] or agreement | at(element ~ "/Name") or need(role ~ "_name", "the " ~ role ~ "'s name") }}</ram:Name>
      </ram:{{ element }}>
{%- endmacro %}
<rsm:SCRDMCCBDACIOMessageStructure xmlns:rsm="urn:un:unece:uncefact:data:SCRDMCCBDACIOMessageStructure:100"
    xmlns:ram="urn:un:unece:uncefact:data:standard:ReusableAggregateBusinessInformationEntity:128"
    xmlns:udt="urn:un:unece:uncefact:data:standard:UnqualifiedDataType:128">
  <rsm:ExchangedDocumentContext>
{% if order.test %}
    <ram:TestIndicator><udt:Indicator>true</udt:Indicator></ram:TestIndicator>
{% endif %}
    <ram:GuidelineSpecifiedDocumentContextParameter><ram:ID>{{ profile }}</ram:ID></ram:GuidelineSpecifiedDocumentContextParameter>
  </rsm:ExchangedDocumentContext>
  <rsm:ExchangedDocument>
    <ram:ID>{{ answer.id }}</ram:ID>
    <ram:TypeCode>231</ram:TypeCode>
    <ram:IssueDateTime><udt:DateTimeString format="102">{{ answer.date | date("%Y%m%d") }}</udt:DateTimeString></ram:IssueDateTime>
{% if note %}
    <ram:IncludedNote><ram:Content>{{ note }}</ram:Content></ram:IncludedNote>
{% endif %}
  </rsm:ExchangedDocument>
  <rsm:SupplyChainTradeTransaction>
{% for line in lines %}
  {% set unit = line.item.unit or "C62" %}
    <ram:IncludedSupplyChainTradeLineItem>
      <ram:AssociatedDocumentLineDocument>
        <ram:LineID>{{ line.line_id }}</ram:LineID>
        <ram:LineStatusCode>{{ {"full": 5, "changed": 6, "refused": 7}[line.status] }}</ram:LineStatusCode>
  {% if line.delivery_date %}
        <ram:IncludedNote><ram:Content>To be delivered on {{ line.delivery_date }}.</ram:Content></ram:IncludedNote>
  {% endif %}
      </ram:AssociatedDocumentLineDocument>
      <ram:SpecifiedTradeProduct>
  {% if line.item.seller_sku %}
        <ram:SellerAssignedID>{{ line.item.seller_sku }}</ram:SellerAssignedID>
  {% endif %}
  {% if line.item.buyer_sku %}
        <ram:BuyerAssignedID>{{ line.item.buyer_sku }}</ram:BuyerAssignedID>
  {% endif %}
        <ram:Name>{{ line.item.item_name or line.item.sku }}</ram:Name>
      </ram:SpecifiedTradeProduct>
      <ram:SpecifiedLineTradeAgreement>
        <ram:BuyerOrderReferencedDocument><ram:LineID>{{ line.line_id }}</ram:LineID></ram:BuyerOrderReferencedDocument>
        <ram:NetPriceProductTradePrice><ram:ChargeAmount>{{ line.item.unit_price or 0 }}</ram:ChargeAmount></ram:NetPriceProductTradePrice>
      </ram:SpecifiedLineTradeAgreement>
      <ram:SpecifiedLineTradeDelivery>
        <ram:RequestedQuantity unitCode="{{ unit }}">{{ line.ordered }}</ram:RequestedQuantity>
        <ram:AgreedQuantity unitCode="{{ unit }}">{{ line.quantity }}</ram:AgreedQuantity>
  {% if line.delivery_date and not profile is endingwith("basic") %}
        <ram:RequestedDeliverySupplyChainEvent>
          <ram:OccurrenceDateTime><udt:DateTimeString format="102">{{ line.delivery_date | date("%Y%m%d") }}</udt:DateTimeString></ram:OccurrenceDateTime>
        </ram:RequestedDeliverySupplyChainEvent>
  {% endif %}
      </ram:SpecifiedLineTradeDelivery>
      <ram:SpecifiedLineTradeSettlement>
        <ram:SpecifiedTradeSettlementLineMonetarySummation><ram:LineTotalAmount>{{ line.amount or 0 }}</ram:LineTotalAmount></ram:SpecifiedTradeSettlementLineMonetarySummation>
      </ram:SpecifiedLineTradeSettlement>
    </ram:IncludedSupplyChainTradeLineItem>
{% endfor %}
    <ram:ApplicableHeaderTradeAgreement>
{{ party("SellerTradeParty", "seller") }}
{{ party("BuyerTradeParty", "buyer") }}
      <ram:BuyerOrderReferencedDocument><ram:IssuerAssignedID>{{ order.id or fail("the order has no id for the response to name") }}</ram:IssuerAssignedID></ram:BuyerOrderReferencedDocument>
{% if latest | at("ExchangedDocument[TypeCode = '230']/ID") %}
      <ram:PreviousOrderChangeReferencedDocument><ram:IssuerAssignedID>{{ latest | at("ExchangedDocument/ID") }}</ram:IssuerAssignedID></ram:PreviousOrderChangeReferencedDocument>
{% endif %}
    </ram:ApplicableHeaderTradeAgreement>
    <ram:ApplicableHeaderTradeDelivery/>
    <ram:ApplicableHeaderTradeSettlement>
      <ram:OrderCurrencyCode>{{ order.currency or need("currency", "a currency, such as EUR") }}</ram:OrderCurrencyCode>
      <ram:SpecifiedTradeSettlementHeaderMonetarySummation>
        <ram:LineTotalAmount>{{ amounts.lines }}</ram:LineTotalAmount>
        <ram:TaxBasisTotalAmount>{{ amounts.net }}</ram:TaxBasisTotalAmount>
      </ram:SpecifiedTradeSettlementHeaderMonetarySummation>
    </ram:ApplicableHeaderTradeSettlement>
  </rsm:SupplyChainTradeTransaction>
</rsm:SCRDMCCBDACIOMessageStructure>
