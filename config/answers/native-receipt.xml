<?xml version="1.0" encoding="UTF-8"?>
{# The receipt for a file whose format has none of its own.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
<receipt id="{{ answer.id }}" issuedAt="{{ answer.timestamp }}">
  <file receivedAt="{{ file.received_at }}"{% if file.sha256 %} sha256="{{ file.sha256 }}"{% endif %}>{{ file.name }}</file>
  <outcome>{{ "kept" if file.is_kept else "partly-accepted" if file.is_partly_taken else file.outcome }}</outcome>
{% for mentioned in file.orders if mentioned.order_id %}
  <orderId>{{ mentioned.order_id }}</orderId>
{% endfor %}
{% for finding in file.findings %}
  <finding severity="{{ finding.severity }}" code="{{ finding.code }}"{% if finding.line %} line="{{ finding.line }}" column="{{ finding.column }}"{% endif %}>
    <message>{{ finding.message }}</message>
  {% if finding.help %}
    <help>{{ finding.help }}</help>
  {% endif %}
  </finding>
{% endfor %}
</receipt>
