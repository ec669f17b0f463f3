<?xml version="1.0" encoding="UTF-8"?>
{# The response to a native order, or to one that a mapping of yours has read.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% set is_declined = answer.says in ["change-declined", "cancellation-declined"] %}
<orderResponse id="{{ answer.id }}" says="{{ answer.says }}" issuedAt="{{ answer.timestamp }}">
  <orderId>{{ order.id }}</orderId>
  <customerName>{{ order.customer_name }}</customerName>
{% if order.customer_id %}
  <customerId>{{ order.customer_id }}</customerId>
{% endif %}
{% if latest | at("@sequence") %}
  <changeSequence>{{ latest | at("@sequence") }}</changeSequence>
{% endif %}
{% if not is_declined %}
  <status>{{ status }}</status>
  {% for line in lines %}
  <line id="{{ line.line_id }}" status="{{ line.status }}">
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
    {% if line.delivery_date %}
    <deliveryDate>{{ line.delivery_date }}</deliveryDate>
    {% endif %}
    {% for goods in line.goods %}
      {% for part in goods.days if goods.substitute or goods.unit_price or line.goods | length > 1 or goods.days | length > 1 %}
    <portion quantity="{{ part.quantity }}"
        {%- if part.delivery_date %} deliveryDate="{{ part.delivery_date }}"{% endif %}
        {%- if goods.substitute %} substitute="{{ goods.substitute }}"{% endif %}
        {%- if goods.unit_price %} unitPrice="{{ goods.unit_price }}"{% endif %}/>
      {% endfor %}
    {% endfor %}
  </line>
  {% endfor %}
{% endif %}
</orderResponse>
