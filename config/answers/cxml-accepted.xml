<?xml version="1.0" encoding="UTF-8"?>
{# The ConfirmationRequest for a cXML order.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% from "macros/words.xml" import occasion %}
{% import "macros/cxml.xml" as cxml %}
{% if answer.says in ["change-declined", "cancellation-declined", "cancellation-accepted"] %}
  {% set why = "cXML has no document that declines a change or answers a cancellation" %}
  {{ skip(why) if answer.says == "cancellation-accepted" and status == "refused" else untold(why) }}
{% elif latest | at("OrderRequestHeader/ControlKeys/OCInstruction[@value = 'notAllowed']/@value") %}
  {% set why = "the order's ControlKeys forbid a confirmation" %}
  {{ untold(why) if order.back_order_of and answer.says == "cancelled" else skip(why) }}
{% endif %}
{% set forbids = "ControlKeys/OCInstruction[@value = 'notAllowed']/@value" %}
{% set forbidden = lines | map(attribute="original") | map("at", forbids) | select | list | length %}
{% if forbidden and forbidden == lines | length %}
  {{ skip("the ControlKeys of each line forbid a confirmation") }}
{% endif %}
{% set type = "detail" if forbidden and status == "full" else {"full": "accept", "changed": "detail", "refused": "reject"}[status] %}
{% macro rest_of(line, unit) %}
  {% if line.outstanding | float > 0 %}
        <ConfirmationStatus type="backordered" quantity="{{ line.outstanding }}"><UnitOfMeasure>{{ unit }}</UnitOfMeasure></ConfirmationStatus>
  {% endif %}
  {% if line.short | float > 0 %}
        <ConfirmationStatus type="reject" quantity="{{ line.short }}"><UnitOfMeasure>{{ unit }}</UnitOfMeasure></ConfirmationStatus>
  {% endif %}
{% endmacro %}
{% macro unit_price(price) -%}
  <UnitPrice><Money currency="{{ order.currency or need("currency", "a currency, such as EUR") }}">{{ price }}</Money></UnitPrice>
{%- endmacro %}
<!DOCTYPE cXML SYSTEM "http://xml.cxml.org/schemas/cXML/1.2.063/Fulfill.dtd">
<cXML payloadID="{{ answer.id }}@orderdrop" timestamp="{{ answer.timestamp }}" xml:lang="en">
{{ cxml.header(latest) }}
  <Request deploymentMode="{{ "test" if order.test else "production" }}">
    <ConfirmationRequest>
      <ConfirmationHeader type="{{ type }}" operation="{{ "update" if answer.previous_id else "new" }}" confirmID="{{ first_seq }}" noticeDate="{{ answer.timestamp }}">
{% if answer.previous_id %}
        <DocumentReference payloadID="{{ answer.previous_id }}@orderdrop"/>
{% endif %}
{% if answer.says == "cancelled" %}
        <Comments xml:lang="en">{{ occasion("supplier") }}</Comments>
{% elif status == "refused" %}
        <Comments xml:lang="en">None of the items can be delivered.</Comments>
{% endif %}
      </ConfirmationHeader>
      <OrderReference{% if order.id %} orderID="{{ order.id }}"{% endif %}><DocumentReference payloadID="{{ latest | at("/cXML/@payloadID") }}"/></OrderReference>
{% for line in lines if type == "detail" and not line.original | at(forbids) %}
  {% set unit = line.original | at("ItemDetail/UnitOfMeasure") or line.item.unit or "EA" %}
      <ConfirmationItem lineNumber="{{ line.line_id }}" quantity="{{ line.ordered }}">
        <UnitOfMeasure>{{ unit }}</UnitOfMeasure>
  {% for goods in line.goods if line.status != "refused" %}
    {% set price = goods.unit_price or line.item.unit_price or 0 %}
    {% for part in goods.days if part.quantity | float > 0 %}
        <ConfirmationStatus type="{{ "detail" if goods.substitute or goods.unit_price else "accept" }}" quantity="{{ part.quantity }}"{% if part.delivery_date %} deliveryDate="{{ part.delivery_date }}T12:00:00+00:00"{% endif %}>
          <UnitOfMeasure>{{ unit }}</UnitOfMeasure>
      {% if goods.substitute %}
          <ItemIn quantity="{{ part.quantity }}">
            <ItemID><SupplierPartID>{{ goods.substitute }}</SupplierPartID></ItemID>
            <ItemDetail>
              {{ unit_price(price) }}
              <Description xml:lang="en">{{ goods.substitute }}, in place of {{ line.item.item_name or line.item.sku }}</Description>
              <UnitOfMeasure>{{ unit }}</UnitOfMeasure>
              <Classification domain="{{ line.original | at("ItemDetail/Classification/@domain") or "UNSPSC" }}">{{ line.original | at("ItemDetail/Classification") or "" }}</Classification>
            </ItemDetail>
          </ItemIn>
      {% elif goods.unit_price %}
          {{ unit_price(price) }}
      {% endif %}
        </ConfirmationStatus>
    {% endfor %}
  {% endfor %}
{{ rest_of(line, unit) }}      </ConfirmationItem>
  {# Under "detail", a part of a set that is not named stays unconfirmed. #}
  {% for part in line.parts %}
      <ConfirmationItem lineNumber="{{ part.line_id }}" parentLineNumber="{{ part.parent_id }}" quantity="{{ part.ordered }}">
        <UnitOfMeasure>{{ part.unit or "EA" }}</UnitOfMeasure>
    {% if part.quantity | float > 0 %}
        <ConfirmationStatus type="accept" quantity="{{ part.quantity }}"><UnitOfMeasure>{{ part.unit or "EA" }}</UnitOfMeasure></ConfirmationStatus>
    {% endif %}
{{ rest_of(part, part.unit or "EA") }}      </ConfirmationItem>
  {% endfor %}
{% endfor %}
    </ConfirmationRequest>
  </Request>
</cXML>
