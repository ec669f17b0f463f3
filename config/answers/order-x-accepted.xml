<?xml version="1.0" encoding="UTF-8"?>
{# The Order-X response (type 231), in the order's own profile. It has no status in its header: each line has one.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% from "macros/words.xml" import occasion %}
{% if answer.says in ["change-declined", "cancellation-declined"] and not answer.is_confirmed %}
  {{ skip("to decline in this format is to confirm the order, which is not confirmed yet") }}
{% endif %}
{% set agreement = original | each("SupplyChainTradeTransaction/ApplicableHeaderTradeAgreement") | first | default(none) %}
{% set profile = original | at("ExchangedDocumentContext/GuidelineSpecifiedDocumentContextParameter/ID") or "urn:order-x.eu:1p0:basic" %}
{% set note = occasion() %}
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
  {% set address = agreement | each(element ~ "/PostalTradeAddress") | first | default(none) %}
  {% set country = address | at("CountryID") or values[role ~ "_country"] %}
  {% if country %}
        <ram:PostalTradeAddress>
    {% for name in ["PostcodeCode", "LineOne", "LineTwo", "LineThree", "CityName"] if address | at(name) %}
          <ram:{{ name }}>{{ address | at(name) }}</ram:{{ name }}>
    {% endfor %}
          <ram:CountryID>{{ country }}</ram:CountryID>
        </ram:PostalTradeAddress>
  {% endif %}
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
  {% for goods in line.goods %}
  {% set days = goods.days | selectattr("delivery_date") | list %}
    <ram:IncludedSupplyChainTradeLineItem>
      <ram:AssociatedDocumentLineDocument>
        <ram:LineID>{{ line.line_id }}{{ "" if loop.first else "." ~ loop.index }}</ram:LineID>
  {# Where a change is cited, 5 would accept it. #}
        <ram:LineStatusCode>{{ {"full": 6 if answer.says == "change-declined" else 5, "changed": 6, "refused": 7}[line.status] if loop.first else 1 }}</ram:LineStatusCode>
  {% for part in days %}
        <ram:IncludedNote><ram:Content>{{ part.quantity ~ " to" if goods.days | length > 1 else "To" }} be delivered on {{ part.delivery_date }}.</ram:Content></ram:IncludedNote>
  {% endfor %}
  {% if goods.outstanding | float > 0 %}
        <ram:IncludedNote><ram:Content>{{ goods.outstanding }} will follow on a day that is not known yet.</ram:Content></ram:IncludedNote>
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
  {% if goods.substitute %}
      <ram:SubstitutedReferencedProduct><ram:SellerAssignedID>{{ goods.substitute }}</ram:SellerAssignedID><ram:Name>{{ goods.substitute }}</ram:Name></ram:SubstitutedReferencedProduct>
  {% endif %}
      <ram:SpecifiedLineTradeAgreement>
        <ram:BuyerOrderReferencedDocument><ram:LineID>{{ line.line_id }}</ram:LineID></ram:BuyerOrderReferencedDocument>
        <ram:NetPriceProductTradePrice><ram:ChargeAmount>{{ goods.unit_price or line.item.unit_price or 0 }}</ram:ChargeAmount></ram:NetPriceProductTradePrice>
      </ram:SpecifiedLineTradeAgreement>
      <ram:SpecifiedLineTradeDelivery>
        <ram:RequestedQuantity unitCode="{{ unit }}">{{ line.ordered if loop.first else 0 }}</ram:RequestedQuantity>
        <ram:AgreedQuantity unitCode="{{ unit }}">{{ goods.agreed }}</ram:AgreedQuantity>
  {# Only the extended profile has room for several days, and the basic one has none. #}
  {% for part in (days if profile is endingwith("extended") else days[-1:]) if not profile is endingwith("basic") %}
        <ram:RequestedDeliverySupplyChainEvent>
          <ram:OccurrenceDateTime><udt:DateTimeString format="102">{{ part.delivery_date | date("%Y%m%d") }}</udt:DateTimeString></ram:OccurrenceDateTime>
    {% if profile is endingwith("extended") and goods.days | length > 1 %}
          <ram:UnitQuantity unitCode="{{ unit }}">{{ part.quantity }}</ram:UnitQuantity>
    {% endif %}
        </ram:RequestedDeliverySupplyChainEvent>
  {% endfor %}
      </ram:SpecifiedLineTradeDelivery>
      <ram:SpecifiedLineTradeSettlement>
        <ram:SpecifiedTradeSettlementLineMonetarySummation><ram:LineTotalAmount>{{ goods.amount or 0 }}</ram:LineTotalAmount></ram:SpecifiedTradeSettlementLineMonetarySummation>
      </ram:SpecifiedLineTradeSettlement>
    </ram:IncludedSupplyChainTradeLineItem>
  {% endfor %}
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
