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
{% if tracking %}
  <tracking>{{ tracking }}</tracking>
{% endif %}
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
  {% if line.item.unit %}
    <unit>{{ line.item.unit }}</unit>
  {% endif %}
  </line>
{% endfor %}
</despatchAdvice>
