<?xml version="1.0" encoding="UTF-8"?>
{# The DISPATCHNOTIFICATION of openTRANS 2.1.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% from "macros/opentrans.xml" import party_id, type_of, product %}
{% set info = original | each("ORDER_HEADER/ORDER_INFO") | first | default(none) %}
{% set buyer, supplier = party_id("buyer", "BUYER_PARTY"), party_id("supplier", "SUPPLIER_PARTY") %}
{% set recipient = info | at("ORDER_PARTIES_REFERENCE/SHIPMENT_PARTIES_REFERENCE/DELIVERY_IDREF", "PARTIES/PARTY[PARTY_ROLE = 'delivery']/PARTY_ID", "ORDER_PARTIES/SHIPMENT_PARTIES/DELIVERY_PARTY/PARTY/PARTY_ID") or buyer %}
{% set count = namespace(items=0) %}
<DISPATCHNOTIFICATION version="2.1" xmlns="http://www.opentrans.org/XMLSchema/2.1" xmlns:bme="http://www.bmecat.org/bmecat/2005">
  <DISPATCHNOTIFICATION_HEADER>
    <DISPATCHNOTIFICATION_INFO>
      <DISPATCHNOTIFICATION_ID>{{ answer.id }}</DISPATCHNOTIFICATION_ID>
      <DISPATCHNOTIFICATION_DATE>{{ answer.timestamp }}</DISPATCHNOTIFICATION_DATE>
      <PARTIES>
        <PARTY><bme:PARTY_ID{{ type_of("buyer") }}>{{ buyer }}</bme:PARTY_ID><PARTY_ROLE>buyer</PARTY_ROLE></PARTY>
        <PARTY><bme:PARTY_ID{{ type_of("supplier") }}>{{ supplier }}</bme:PARTY_ID><PARTY_ROLE>supplier</PARTY_ROLE></PARTY>
{% for place in ([recipient] + lines | map(attribute="original") | map("at", "SHIPMENT_PARTIES_REFERENCE/DELIVERY_IDREF") | select | list) | unique %}
        <PARTY><bme:PARTY_ID>{{ place }}</bme:PARTY_ID><PARTY_ROLE>delivery</PARTY_ROLE></PARTY>
{% endfor %}
      </PARTIES>
      <bme:SUPPLIER_IDREF{{ type_of("supplier") }}>{{ supplier }}</bme:SUPPLIER_IDREF>
      <bme:BUYER_IDREF{{ type_of("buyer") }}>{{ buyer }}</bme:BUYER_IDREF>
      <SHIPMENT_PARTIES_REFERENCE><DELIVERY_IDREF>{{ recipient }}</DELIVERY_IDREF></SHIPMENT_PARTIES_REFERENCE>
{% set numbers = parcels | map(attribute="tracking") | select | list %}
{% if numbers %}
      <SHIPMENT_ID>{{ numbers[0] }}</SHIPMENT_ID>
{% endif %}
{% if numbers | length > 1 %}
      <LOGISTIC_DETAILS_INFO>
        <PACKAGE_INFO>
  {% for number in numbers %}
          <PACKAGE><PACKAGE_ID>{{ number }}</PACKAGE_ID></PACKAGE>
  {% endfor %}
        </PACKAGE_INFO>
      </LOGISTIC_DETAILS_INFO>
{% endif %}
{% if carrier %}
      <REMARKS type="transport">{{ carrier }}</REMARKS>
{% endif %}
{% if answer.previous_id %}
      <REMARKS>This replaces notification {{ answer.previous_id }}.</REMARKS>
{% endif %}
    </DISPATCHNOTIFICATION_INFO>
  </DISPATCHNOTIFICATION_HEADER>
  <DISPATCHNOTIFICATION_ITEM_LIST>
{# A line of which nothing is shipped is there too, since only it can say whether more is to come. #}
{% for line in lines %}
  {% for goods in line.goods %}
  {% set count.items = count.items + 1 %}
    <DISPATCHNOTIFICATION_ITEM>
      <LINE_ITEM_ID>{{ count.items }}</LINE_ITEM_ID>
{{ product(line, goods.substitute, goods.quantity) }}
    {% if line.quantity | float != line.ordered | float %}
      <DELIVERY_COMPLETED>{{ "false" if line.outstanding | float > 0 else "true" }}</DELIVERY_COMPLETED>
    {% endif %}
      <ORDER_REFERENCE>
        <ORDER_ID>{{ order.id or fail("the order has no id for the notification to name") }}</ORDER_ID>
        <LINE_ITEM_ID>{{ line.line_id }}</LINE_ITEM_ID>
      </ORDER_REFERENCE>
      <SHIPMENT_PARTIES_REFERENCE><DELIVERY_IDREF>{{ line.original | at("SHIPMENT_PARTIES_REFERENCE/DELIVERY_IDREF") or recipient }}</DELIVERY_IDREF></SHIPMENT_PARTIES_REFERENCE>
    </DISPATCHNOTIFICATION_ITEM>
  {% endfor %}
{% endfor %}
  </DISPATCHNOTIFICATION_ITEM_LIST>
  <DISPATCHNOTIFICATION_SUMMARY><TOTAL_ITEM_NUM>{{ count.items }}</TOTAL_ITEM_NUM></DISPATCHNOTIFICATION_SUMMARY>
</DISPATCHNOTIFICATION>
