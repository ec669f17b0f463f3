<?xml version="1.0" encoding="UTF-8"?>
{# The ORDERRESPONSE of openTRANS 2.1. It has no status: the quantities say what will be delivered.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% from "macros/words.xml" import occasion %}
{% from "macros/opentrans.xml" import party_id, type_of, product %}
{% if answer.says in ["change-declined", "cancellation-declined"] and not answer.is_confirmed %}
  {{ skip("to decline in this format is to confirm the order, which is not confirmed yet") }}
{% endif %}
{% set buyer, supplier = party_id("buyer", "BUYER_PARTY"), party_id("supplier", "SUPPLIER_PARTY") %}
{% macro delivery_date(day) -%}
  <DELIVERY_DATE><DELIVERY_START_DATE>{{ day }}</DELIVERY_START_DATE><DELIVERY_END_DATE>{{ day }}</DELIVERY_END_DATE></DELIVERY_DATE>
{%- endmacro %}
{% set remark = occasion("supplier") %}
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
