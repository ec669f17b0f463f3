<?xml version="1.0" encoding="UTF-8"?>
{# The despatch advice for a native order, or for one that a mapping of yours has read.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
<despatchAdvice id="{{ answer.id }}"{% if answer.previous_id %} replaces="{{ answer.previous_id }}"{% endif %} issuedAt="{{ answer.timestamp }}">
  <orderId>{{ order.id }}</orderId>
  <customerName>{{ order.customer_name }}</customerName>
{% if order.customer_id %}
  <customerId>{{ order.customer_id }}</customerId>
{% endif %}
{% if carrier %}
  <carrier>{{ carrier }}</carrier>
{% endif %}
{% for parcel in parcels if parcel.tracking %}
  <tracking{% if parcel.carrier and parcel.carrier != carrier %} carrier="{{ parcel.carrier }}"{% endif %}>{{ parcel.tracking }}</tracking>
{% endfor %}
{% for parcel in parcels if parcel.sscc %}
  <sscc{% if parcel.tracking %} tracking="{{ parcel.tracking }}"{% endif %}>{{ parcel.sscc }}</sscc>
{% endfor %}
{% for line in lines %}
  <line id="{{ line.line_id }}">
  {% if line.item.item_name %}
    <itemName>{{ line.item.item_name }}</itemName>
  {% endif %}
  {% if line.item.sku %}
    <sku>{{ line.item.sku }}</sku>
  {% endif %}
    <ordered>{{ line.ordered }}</ordered>
    <quantity>{{ line.quantity }}</quantity>
  {% if line.outstanding | float > 0 %}
    <outstanding>{{ line.outstanding }}</outstanding>
  {% endif %}
  {% if line.item.unit %}
    <unit>{{ line.item.unit }}</unit>
  {% endif %}
  {% for goods in line.goods if goods.substitute or line.goods | length > 1 %}
    <portion quantity="{{ goods.quantity }}"{% if goods.substitute %} substitute="{{ goods.substitute }}"{% endif %}/>
  {% endfor %}
  {% for parcel in line.parcels if parcel.quantity %}
    <inParcel quantity="{{ parcel.quantity }}"{% if parcel.tracking %} tracking="{{ parcel.tracking }}"{% endif %}/>
  {% endfor %}
  </line>
{% endfor %}
</despatchAdvice>
