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
{% macro product(line, substitute, quantity) %}
      <PRODUCT_ID>
  {% if substitute %}
        <bme:SUPPLIER_PID>{{ substitute[:50] }}</bme:SUPPLIER_PID>
  {% else %}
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
  {% endif %}
      </PRODUCT_ID>
      <QUANTITY>{{ quantity }}</QUANTITY>
  {# The standard has a closed list of units. These are its common ones, and the usual other words for a piece. #}
  {% set unit = (line.item.unit or "C62") | upper %}
  {% if unit in ["H87", "PCE", "PCS", "PC", "STK", "STÜCK", "1"] %}
    {% set unit = "C62" %}
  {% elif values["unit_" ~ unit] or unit not in ("BG BO BX C62 CMT CS CT DAY DZN EA GRM HUR KGM KMT LTR MLT MMT MON MTK MTQ MTR NAR PA PF PK PR RO SET ST TNE" | split) %}
    {% set unit = need("unit_" ~ unit, "the openTRANS code for the unit " ~ unit ~ ", such as C62 for a piece") %}
  {% endif %}
      <bme:ORDER_UNIT>{{ unit }}</bme:ORDER_UNIT>
{%- endmacro %}
{% macro delivery_date(day) -%}
  <DELIVERY_DATE><DELIVERY_START_DATE>{{ day }}</DELIVERY_START_DATE><DELIVERY_END_DATE>{{ day }}</DELIVERY_END_DATE></DELIVERY_DATE>
{%- endmacro %}
{% set what = "The order" if status == "refused" else "The rest of the order" %}
{% set remark = {
  "cancelled": what ~ " has been cancelled by the supplier.",
  "cancellation-accepted": what ~ " has been cancelled as requested.",
  "cancellation-declined": "The cancellation is declined, and the order stands.",
  "change-declined": "The change is declined, and the order stands as before.",
}[answer.says] | default(none) %}
{% set change_number = latest | at("ORDERCHANGE_HEADER/ORDERCHANGE_INFO/ORDERCHANGE_SEQUENCE_ID") %}
<ORDERRESPONSE version="2.1" xmlns="http://www.opentrans.org/XMLSchema/2.1" xmlns:bme="http://www.bmecat.org/bmecat/2005">
  <ORDERRESPONSE_HEADER>
    <ORDERRESPONSE_INFO>
      <ORDER_ID>{{ order.id or fail("the order has no id for the response to name") }}</ORDER_ID>
      <ORDERRESPONSE_DATE>{{ answer.timestamp }}</ORDERRESPONSE_DATE>
      <SUPPLIER_ORDER_ID>{{ first_seq }}</SUPPLIER_ORDER_ID>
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
{% set count = namespace(items=0) %}
{% for line in lines %}
  {% for goods in line.goods %}
  {% set count.items = count.items + 1 %}
    <ORDERRESPONSE_ITEM>
      <LINE_ITEM_ID>{{ line.line_id }}</LINE_ITEM_ID>
{{ product(line, goods.substitute, goods.agreed) }}
    {% if goods.unit_price %}
      <PRODUCT_PRICE_FIX><bme:PRICE_AMOUNT>{{ goods.unit_price }}</bme:PRICE_AMOUNT></PRODUCT_PRICE_FIX>
    {% endif %}
    {% if goods.days | length > 1 or goods.outstanding | float > 0 %}
      <PARTIAL_DELIVERY_LIST>
      {% for part in goods.days if part.quantity | float > 0 %}
        <PARTIAL_DELIVERY><QUANTITY>{{ part.quantity }}</QUANTITY>{{ delivery_date(part.delivery_date) if part.delivery_date else "" }}</PARTIAL_DELIVERY>
      {% endfor %}
      {% if goods.outstanding | float > 0 %}
        <PARTIAL_DELIVERY><QUANTITY>{{ goods.outstanding }}</QUANTITY></PARTIAL_DELIVERY>
      {% endif %}
      </PARTIAL_DELIVERY_LIST>
    {% elif goods.days[0].delivery_date %}
      {{ delivery_date(goods.days[0].delivery_date) }}
    {% endif %}
    {% if goods.outstanding | float > 0 %}
      <REMARKS>{{ goods.outstanding }} will follow on a day that is not known yet.</REMARKS>
    {% endif %}
    </ORDERRESPONSE_ITEM>
  {% endfor %}
{% endfor %}
  </ORDERRESPONSE_ITEM_LIST>
  <ORDERRESPONSE_SUMMARY><TOTAL_ITEM_NUM>{{ count.items }}</TOTAL_ITEM_NUM></ORDERRESPONSE_SUMMARY>
</ORDERRESPONSE>
