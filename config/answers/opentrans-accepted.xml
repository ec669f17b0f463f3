<?xml version="1.0" encoding="UTF-8"?>
{# The ORDERRESPONSE of openTRANS 2.1. It has no status: the quantities say what will be delivered.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% if answer.says in ["change-declined", "cancellation-declined"] and not answer.is_confirmed %}
  {{ skip("to decline in this format is to confirm the order, which is not confirmed yet") }}
{% endif %}
{% set info = original | each("ORDER_HEADER/ORDER_INFO") | first | default(none) %}
{% macro party_id(role, old_element) -%}
  {{ values[role ~ "_id"]
    or info | at("ORDER_PARTIES_REFERENCE/" ~ role | upper ~ "_IDREF", "PARTIES/PARTY[PARTY_ROLE = '" ~ role ~ "']/PARTY_ID", "ORDER_PARTIES/" ~ old_element ~ "/PARTY/PARTY_ID")
    or need(role ~ "_id", "the " ~ role ~ "'s party id") }}
{%- endmacro %}
{% macro type_of(role) -%}
  {% set type = info | at("ORDER_PARTIES_REFERENCE/" ~ role | upper ~ "_IDREF/@type") %}
  {%- if type and not values[role ~ "_id"] %} type="{{ type }}"{% endif %}
{%- endmacro %}
{% set buyer, supplier = party_id("buyer", "BUYER_PARTY"), party_id("supplier", "SUPPLIER_PARTY") %}
{% macro product(line) %}
      <PRODUCT_ID>
  {% if line.item.seller_sku %}
        <bme:SUPPLIER_PID>{{ line.item.seller_sku[:50] }}</bme:SUPPLIER_PID>
  {% endif %}
  {% if line.item.gtin %}
        <bme:INTERNATIONAL_PID>{{ line.item.gtin[:100] }}</bme:INTERNATIONAL_PID>
  {% endif %}
  {% if line.item.buyer_sku %}
        <bme:BUYER_PID>{{ line.item.buyer_sku[:50] }}</bme:BUYER_PID>
  {% endif %}
  {% if line.item.item_name %}
        <bme:DESCRIPTION_SHORT>{{ line.item.item_name[:150] }}</bme:DESCRIPTION_SHORT>
  {% endif %}
      </PRODUCT_ID>
      <QUANTITY>{{ line.quantity }}</QUANTITY>
  {# The standard has a closed list of units. These are its common ones, and the usual other words for a piece. #}
  {% set unit = (line.item.unit or "C62") | upper %}
  {% if unit in ["H87", "PCE", "PCS", "PC", "STK", "STÜCK", "1"] %}
    {% set unit = "C62" %}
  {% elif values["unit_" ~ unit] or unit not in ("BG BO BX C62 CMT CS CT DAY DZN EA GRM HUR KGM KMT LTR MLT MMT MON MTK MTQ MTR NAR PA PF PK PR RO SET ST TNE" | split) %}
    {% set unit = need("unit_" ~ unit, "the openTRANS code for the unit " ~ unit ~ ", such as C62 for a piece") %}
  {% endif %}
      <bme:ORDER_UNIT>{{ unit }}</bme:ORDER_UNIT>
{%- endmacro %}
{% set remark = {
  "cancelled": "The order has been cancelled by the supplier.",
  "cancellation-accepted": "The order has been cancelled as requested.",
  "cancellation-declined": "The cancellation is declined, and the order stands.",
  "change-declined": "The change is declined, and the order stands as before.",
}[answer.says] | default(none) %}
{% set change_number = latest | at("ORDERCHANGE_HEADER/ORDERCHANGE_INFO/ORDERCHANGE_SEQUENCE_ID") %}
<ORDERRESPONSE version="2.1" xmlns="http://www.opentrans.org/XMLSchema/2.1" xmlns:bme="http://www.bmecat.org/bmecat/2005">
  <ORDERRESPONSE_HEADER>
    <ORDERRESPONSE_INFO>
      <ORDER_ID>{{ order.id or fail("the order has no id for the response to name") }}</ORDER_ID>
      <ORDERRESPONSE_DATE>{{ answer.timestamp }}</ORDERRESPONSE_DATE>
      <SUPPLIER_ORDER_ID>{{ order.seq }}</SUPPLIER_ORDER_ID>
{% if change_number %}
      <ORDERCHANGE_SEQUENCE_ID>{{ change_number }}</ORDERCHANGE_SEQUENCE_ID>
{% endif %}
      <PARTIES>
        <PARTY><bme:PARTY_ID{{ type_of("buyer") }}>{{ buyer }}</bme:PARTY_ID><PARTY_ROLE>buyer</PARTY_ROLE></PARTY>
        <PARTY><bme:PARTY_ID{{ type_of("supplier") }}>{{ supplier }}</bme:PARTY_ID><PARTY_ROLE>supplier</PARTY_ROLE></PARTY>
      </PARTIES>
      <ORDER_PARTIES_REFERENCE>
        <bme:BUYER_IDREF{{ type_of("buyer") }}>{{ buyer }}</bme:BUYER_IDREF>
        <bme:SUPPLIER_IDREF{{ type_of("supplier") }}>{{ supplier }}</bme:SUPPLIER_IDREF>
      </ORDER_PARTIES_REFERENCE>
{% if remark %}
      <REMARKS>{{ remark }}</REMARKS>
{% endif %}
    </ORDERRESPONSE_INFO>
  </ORDERRESPONSE_HEADER>
  <ORDERRESPONSE_ITEM_LIST>
{% for line in lines %}
    <ORDERRESPONSE_ITEM>
      <LINE_ITEM_ID>{{ line.line_id }}</LINE_ITEM_ID>
{{ product(line) }}
  {% if line.delivery_date %}
      <DELIVERY_DATE>
        <DELIVERY_START_DATE>{{ line.delivery_date }}</DELIVERY_START_DATE>
        <DELIVERY_END_DATE>{{ line.delivery_date }}</DELIVERY_END_DATE>
      </DELIVERY_DATE>
  {% endif %}
    </ORDERRESPONSE_ITEM>
{% endfor %}
  </ORDERRESPONSE_ITEM_LIST>
  <ORDERRESPONSE_SUMMARY><TOTAL_ITEM_NUM>{{ lines | length }}</TOTAL_ITEM_NUM></ORDERRESPONSE_SUMMARY>
</ORDERRESPONSE>
