<?xml version="1.0" encoding="UTF-8"?>
{# The ShipNoticeRequest for a cXML order.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% import "macros/cxml.xml" as cxml %}
{% if latest | at("OrderRequestHeader/ControlKeys/ASNInstruction[@value = 'notAllowed']/@value") %}
  {{ skip("the order's ControlKeys forbid a ship notice") }}
{% endif %}
{% set forbids = "ControlKeys/ASNInstruction[@value = 'notAllowed']/@value" %}
{% set advised = namespace(day="") %}
{% for line in lines if line.status != "refused" and not line.original | at(forbids) %}
  {% set advised.day = [advised.day, line.delivery_date or line.item.delivery.by or order.delivery.by or ""] | max %}
{% else %}
  {{ skip("the ControlKeys of each line that was shipped forbid a ship notice") }}
{% endfor %}
{% set shipped_at = order.shipment.at[:19] ~ "+00:00" if order.shipment else answer.timestamp %}
{% set has_rest = lines | map(attribute="outstanding") | map("float") | select | list | length > 0 %}
<!DOCTYPE cXML SYSTEM "http://xml.cxml.org/schemas/cXML/1.2.063/Fulfill.dtd">
<cXML payloadID="{{ answer.id }}@orderdrop" timestamp="{{ answer.timestamp }}" xml:lang="en">
{{ cxml.header(latest) }}
  <Request deploymentMode="{{ "test" if order.test else "production" }}">
    <ShipNoticeRequest>
      <ShipNoticeHeader shipmentID="{{ order.seq }}" operation="{{ "update" if answer.previous_id else "new" }}" noticeDate="{{ answer.timestamp }}" shipmentDate="{{ shipped_at }}"
          {#- A day that has passed before the goods have left would be no estimate. #}
          {%- if advised.day > shipped_at[:10] %} deliveryDate="{{ advised.day }}T12:00:00+00:00"{% endif %} fulfillmentType="{{ "partial" if has_rest else "complete" }}">
{% if answer.previous_id %}
        <DocumentReference payloadID="{{ answer.previous_id }}@orderdrop"/>
{% endif %}
{# "partial" alone would leave the buyer waiting for all that was confirmed. #}
{% for line in lines if has_rest and line.short | float > 0 %}
        <Comments xml:lang="en">Of line {{ line.line_id }}, {{ line.short }} will not be delivered.</Comments>
{% endfor %}
      </ShipNoticeHeader>
{% for name in parcels | map(attribute="carrier") | unique %}
      <ShipControl>
        <CarrierIdentifier domain="companyName">{{ name or order.delivery.carrier }}</CarrierIdentifier>
  {% for parcel in parcels if parcel.carrier == name %}
        <ShipmentIdentifier>{{ parcel.tracking }}</ShipmentIdentifier>
  {% endfor %}
      </ShipControl>
{% else %}
  {# The standard demands one, even where nothing is known. #}
      <ShipControl><CarrierIdentifier domain="companyName">{{ order.delivery.carrier }}</CarrierIdentifier><ShipmentIdentifier/></ShipControl>
{% endfor %}
      <ShipNoticePortion>
        <OrderReference{% if order.id %} orderID="{{ order.id }}"{% endif %}><DocumentReference payloadID="{{ latest | at("/cXML/@payloadID") }}"/></OrderReference>
{% for line in lines if line.status != "refused" and not line.original | at(forbids) %}
  {% for goods in line.goods %}
        <ShipNoticeItem lineNumber="{{ line.line_id }}" quantity="{{ goods.quantity }}">
    {% if goods.substitute %}
          <ItemID><SupplierPartID>{{ goods.substitute }}</SupplierPartID></ItemID>
    {% endif %}
          <UnitOfMeasure>{{ line.original | at("ItemDetail/UnitOfMeasure") or line.item.unit or "EA" }}</UnitOfMeasure>
        </ShipNoticeItem>
  {% endfor %}
  {% for part in line.parts %}
        <ShipNoticeItem lineNumber="{{ part.line_id }}" parentLineNumber="{{ part.parent_id }}" quantity="{{ part.quantity }}">
          <UnitOfMeasure>{{ part.unit or "EA" }}</UnitOfMeasure>
        </ShipNoticeItem>
  {% endfor %}
{% endfor %}
      </ShipNoticePortion>
    </ShipNoticeRequest>
  </Request>
</cXML>
