<?xml version="1.0" encoding="UTF-8"?>
{# The OrderResponse to a UBL order: Peppol's for a Peppol order, and otherwise plain UBL 2.1.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% import "macros/ubl.xml" as ubl %}
{% from "macros/words.xml" import occasion %}
{% set is_peppol = (original | at("CustomizationID[starts-with(., 'urn:fdc:peppol.eu:poacc:trns:order:3')]")) is not none %}
{% set is_advanced = is_peppol and (original | at("ProfileID[contains(., ':advanced_ordering:')]")) is not none %}
{% set is_declined = answer.says in ["change-declined", "cancellation-declined"] %}
{% set is_about_change = latest | at(".[name() != 'Order']/ID") %}
{% if is_peppol and original | at("ProfileID[contains(., ':order_only:')]") %}
  {% set why = "the order's Peppol profile, order_only, wants no response" %}
  {{ untold(why) if is_declined or order.back_order_of and answer.says == "cancelled" else skip(why) }}
{% elif is_declined and not is_advanced %}
  {{ untold("only Peppol's advanced ordering can decline a change without declining the order") }}
{% endif %}
{% if is_declined %}
  {% set code = "RE" %}
{% elif answer.says == "cancellation-accepted" and status == "refused" %}
  {# Where the response cannot name the cancellation, AP would confirm the order. #}
  {% set code = "AP" if is_advanced else "RE" %}
{% else %}
  {% set code = {"full": "AP", "changed": "CA", "refused": "RE"}[status] %}
{% endif %}
{% set note = occasion() %}
{% set customization = "urn:fdc:peppol.eu:poacc:trns:order_response" ~ ("_advanced:3" if is_advanced else ":3") %}
{% set profile = "urn:fdc:peppol.eu:poacc:bis:" ~ ("advanced_ordering:3" if is_advanced else "ordering:3") %}
{% call ubl.envelope("OrderResponse", is_peppol and customization, profile) %}
<OrderResponse xmlns="urn:oasis:names:specification:ubl:schema:xsd:OrderResponse-2"
    xmlns:cac="urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2"
    xmlns:cbc="urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2">
{% if is_peppol %}
  <cbc:CustomizationID>{{ customization }}</cbc:CustomizationID>
  <cbc:ProfileID>{{ profile }}</cbc:ProfileID>
{% else %}
  <cbc:UBLVersionID>2.1</cbc:UBLVersionID>
{% endif %}
  <cbc:ID>{{ answer.id }}</cbc:ID>
  <cbc:IssueDate>{{ answer.date }}</cbc:IssueDate>
  <cbc:IssueTime>{{ answer.time }}</cbc:IssueTime>
  <cbc:OrderResponseCode>{{ code }}</cbc:OrderResponseCode>
{% if note %}
  <cbc:Note>{{ note }}</cbc:Note>
{% endif %}
{% if order.currency or is_peppol %}
  <cbc:DocumentCurrencyCode>{{ order.currency or need("currency", "a currency, such as EUR") }}</cbc:DocumentCurrencyCode>
{% endif %}
{% if order.references.buyer %}
  <cbc:CustomerReference>{{ order.references.buyer }}</cbc:CustomerReference>
{% endif %}
  <cac:OrderReference><cbc:ID>{{ order.id or fail("the order has no id for the response to name") }}</cbc:ID></cac:OrderReference>
{# An RE that cites a change declines only that, and the earlier order is then delivered. #}
{% if is_advanced and is_about_change and answer.says != "cancelled" and (code != "RE" or is_declined) %}
  <cac:OrderChangeDocumentReference><cbc:ID>{{ latest | at("ID") }}</cbc:ID></cac:OrderChangeDocumentReference>
{% endif %}
  <cac:SellerSupplierParty>
{{ ubl.party("seller", is_peppol) }}
  </cac:SellerSupplierParty>
  <cac:BuyerCustomerParty>
{{ ubl.party("buyer", is_peppol) }}
  </cac:BuyerCustomerParty>
{% for line in lines if code == "CA" %}
  {% set unit = line.original | at("Quantity/@unitCode") or ("C62" if is_peppol else none) %}
  {% set line_number = loop.index %}
  {% set count = namespace(parts=0) %}
  {% for goods in line.goods %}
  {% for part in goods.days %}
  {% set count.parts = count.parts + 1 %}
  {% set id = line.line_id ~ ("-" ~ line_number if line.shares_id else "") ~ ("." ~ count.parts if count.parts > 1 else "") %}
  <cac:OrderLine>
    <cac:LineItem>
      <cbc:ID>{{ id }}</cbc:ID>
    {% if part.delivery_date and is_advanced %}
      <cbc:Note>To be delivered on {{ part.delivery_date }}.</cbc:Note>
    {% endif %}
    {# A line that comes on several days, or as several items, is answered by itself and by added lines. #}
      <cbc:LineStatusCode>{{ 1 if count.parts > 1 else {"full": 5, "changed": 3, "refused": 7}[line.status] }}</cbc:LineStatusCode>
    {% if line.status != "refused" %}
      <cbc:Quantity{% if unit %} unitCode="{{ unit }}"{% endif %}>{{ part.quantity }}</cbc:Quantity>
      {% if loop.first and (goods.outstanding | float > 0 or line.short | float > 0) %}
      <cbc:MaximumBackorderQuantity>{{ goods.outstanding }}</cbc:MaximumBackorderQuantity>
      {% endif %}
    {% endif %}
    {% if part.delivery_date %}
      <cac:Delivery>
        <cac:PromisedDeliveryPeriod>
          <cbc:StartDate>{{ part.delivery_date }}</cbc:StartDate>
          <cbc:EndDate>{{ part.delivery_date }}</cbc:EndDate>
        </cac:PromisedDeliveryPeriod>
      </cac:Delivery>
    {% endif %}
    {% if goods.unit_price %}
      <cac:Price><cbc:PriceAmount currencyID="{{ order.currency or need("currency", "a currency, such as EUR") }}">{{ goods.unit_price }}</cbc:PriceAmount></cac:Price>
    {% endif %}
      <cac:Item>
        <cbc:Name>{{ line.item.item_name or line.item.sku }}</cbc:Name>
    {% if line.item.buyer_sku %}
        <cac:BuyersItemIdentification><cbc:ID>{{ line.item.buyer_sku }}</cbc:ID></cac:BuyersItemIdentification>
    {% endif %}
    {% if line.item.seller_sku %}
        <cac:SellersItemIdentification><cbc:ID>{{ line.item.seller_sku }}</cbc:ID></cac:SellersItemIdentification>
    {% endif %}
      </cac:Item>
    </cac:LineItem>
    {% if goods.substitute %}
    <cac:SellerSubstitutedLineItem>
      <cbc:ID>{{ id }}</cbc:ID>
      <cac:Item>
        <cbc:Name>{{ goods.substitute }}</cbc:Name>
        <cac:SellersItemIdentification><cbc:ID>{{ goods.substitute }}</cbc:ID></cac:SellersItemIdentification>
      </cac:Item>
    </cac:SellerSubstitutedLineItem>
    {% endif %}
    <cac:OrderLineReference><cbc:LineID>{{ line.line_id }}</cbc:LineID></cac:OrderLineReference>
  </cac:OrderLine>
  {% endfor %}
  {% endfor %}
{% endfor %}
</OrderResponse>
{% endcall %}
