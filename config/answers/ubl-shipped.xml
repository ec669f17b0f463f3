<?xml version="1.0" encoding="UTF-8"?>
{# The DespatchAdvice for a UBL order: Peppol's for a Peppol order, and otherwise plain UBL 2.1.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% import "macros/ubl.xml" as ubl %}
{% set is_peppol = (original | at("CustomizationID[starts-with(., 'urn:fdc:peppol.eu:poacc:trns:order:3')]")) is not none %}
{% if is_peppol and answer.previous_id %}
  {{ untold("in Peppol each despatch advice is another delivery, so none can replace the last") }}
{% endif %}
{% set customization, profile = "urn:fdc:peppol.eu:poacc:trns:despatch_advice:3", "urn:fdc:peppol.eu:poacc:bis:despatch_advice:3" %}
{% call ubl.envelope("DespatchAdvice", is_peppol and customization, profile) %}
<DespatchAdvice xmlns="urn:oasis:names:specification:ubl:schema:xsd:DespatchAdvice-2"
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
{% if answer.previous_id %}
  <cbc:Note>This replaces despatch advice {{ answer.previous_id }}.</cbc:Note>
{% endif %}
  <cac:OrderReference><cbc:ID>{{ order.id or fail("the order has no id for the despatch advice to name") }}</cbc:ID></cac:OrderReference>
  <cac:DespatchSupplierParty>
{{ ubl.party("seller", is_peppol, needs_name=true) }}
  </cac:DespatchSupplierParty>
  <cac:DeliveryCustomerParty>
{% call ubl.party("buyer", is_peppol, needs_name=true) %}
  {# There is room for one address, so none is given if any line goes elsewhere. #}
  {% if not order.details | map(attribute="ship_address") | select | reject("eq", order.ship_address) | list %}
{{ ubl.postal_address(order.ship_to, order.ship_address, is_peppol) -}}
  {% endif %}
{% endcall %}

  </cac:DeliveryCustomerParty>
{# The header has room for one number. With several, each line names its parcels. #}
{% set first_number = parcels | map(attribute="tracking") | select | first | default(none) %}
{% if carrier or first_number %}
  <cac:Shipment>
    <cbc:ID>{{ first_number or answer.id }}</cbc:ID>
  {% if carrier %}
    <cac:Consignment>
      <cbc:ID>{{ first_number or answer.id }}</cbc:ID>
      <cac:CarrierParty><cac:PartyName><cbc:Name>{{ carrier }}</cbc:Name></cac:PartyName></cac:CarrierParty>
    </cac:Consignment>
  {% endif %}
  {% if first_number %}
    <cac:Delivery><cbc:TrackingID>{{ first_number }}</cbc:TrackingID></cac:Delivery>
  {% endif %}
  </cac:Shipment>
{% endif %}
{% set count = namespace(lines=0) %}
{% for line in lines %}
  {% set unit = line.original | at("Quantity/@unitCode") or ("C62" if is_peppol else none) %}
  {% set standard_scheme = line.original | at("Item/StandardItemIdentification/ID/@schemeID") %}
  {% set has_standard_id = line.item.gtin and (standard_scheme or not is_peppol) %}
  {% for goods in line.goods %}
  {% set count.lines = count.lines + 1 %}
  <cac:DespatchLine>
    <cbc:ID>{{ count.lines }}</cbc:ID>
    <cbc:DeliveredQuantity{% if unit %} unitCode="{{ unit }}"{% endif %}>{{ goods.quantity }}</cbc:DeliveredQuantity>
    {% if loop.last and (line.short | float > 0 or line.outstanding | float > 0) %}
    {# An outstanding quantity of 0 says that the rest will not follow. #}
    <cbc:OutstandingQuantity{% if unit %} unitCode="{{ unit }}"{% endif %}>{{ line.outstanding }}</cbc:OutstandingQuantity>
    <cbc:OutstandingReason>
      {%- if line.outstanding | float > 0 %}{{ line.outstanding }} will follow.{{ " " if line.short | float > 0 else "" }}{% endif %}
      {%- if line.short | float > 0 %}{{ line.short }} of {{ line.ordered }} will not be delivered.{% endif -%}
    </cbc:OutstandingReason>
    {% endif %}
    <cac:OrderLineReference><cbc:LineID>{{ line.line_id }}</cbc:LineID></cac:OrderLineReference>
    <cac:Item>
    {% if goods.substitute %}
      <cbc:Name>{{ goods.substitute }}, in place of {{ line.item.item_name or line.item.sku }}</cbc:Name>
      <cac:SellersItemIdentification><cbc:ID>{{ goods.substitute }}</cbc:ID></cac:SellersItemIdentification>
    {% else %}
      <cbc:Name>{{ line.item.item_name or line.item.sku }}</cbc:Name>
      {% if line.item.buyer_sku %}
      <cac:BuyersItemIdentification><cbc:ID>{{ line.item.buyer_sku }}</cbc:ID></cac:BuyersItemIdentification>
      {% endif %}
      {% if line.item.seller_sku or is_peppol and not has_standard_id %}
      <cac:SellersItemIdentification><cbc:ID>{{ line.item.seller_sku or line.item.sku or need("item_id", "an item number for line " ~ line.line_id ~ ", which has none") }}</cbc:ID></cac:SellersItemIdentification>
      {% endif %}
      {% if has_standard_id %}
      <cac:StandardItemIdentification><cbc:ID{% if standard_scheme %} schemeID="{{ standard_scheme }}"{% endif %}>{{ line.item.gtin }}</cbc:ID></cac:StandardItemIdentification>
      {% endif %}
    {% endif %}
    </cac:Item>
    {% for parcel in line.parcels if parcels | length > 1 and parcel.tracking %}
    <cac:Shipment><cbc:ID>NA</cbc:ID><cac:TransportHandlingUnit><cbc:ID>{{ parcel.tracking }}</cbc:ID></cac:TransportHandlingUnit></cac:Shipment>
    {% endfor %}
  </cac:DespatchLine>
  {% endfor %}
{% endfor %}
</DespatchAdvice>
{% endcall %}
