<?xml version="1.0" encoding="UTF-8"?>
{# The ConfirmationRequest for a cXML order.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% if answer.says in ["change-declined", "cancellation-declined", "cancellation-accepted"] %}
  {{ skip("cXML has no document that declines a change or answers a cancellation") }}
{% elif latest | at("OrderRequestHeader/ControlKeys/OCInstruction[@value = 'notAllowed']/@value") %}
  {{ skip("the order's ControlKeys forbid a confirmation") }}
{% endif %}
{% macro credentials(party, role) %}
  {% if values[role ~ "_identity"] or not latest | at("/cXML/Header/" ~ party ~ "/Credential/Identity") %}
      <Credential domain="{{ values[role ~ "_domain"] or "NetworkID" }}"><Identity>{{ need(role ~ "_identity", "the " ~ role ~ "'s cXML identity") }}</Identity></Credential>
  {% else %}
    {% for credential in latest | each("/cXML/Header/" ~ party ~ "/Credential[Identity != '']") %}
      <Credential domain="{{ credential | at("@domain") }}"><Identity>{{ credential | at("Identity") }}</Identity></Credential>
    {% endfor %}
  {% endif %}
{% endmacro %}
<!DOCTYPE cXML SYSTEM "http://xml.cxml.org/schemas/cXML/1.2.063/Fulfill.dtd">
<cXML payloadID="{{ answer.id }}@orderdrop" timestamp="{{ answer.timestamp }}" xml:lang="en">
  <Header>
    <From>
{{ credentials("To", "seller") }}    </From>
    <To>
{{ credentials("From", "buyer") }}    </To>
    <Sender>
      <Credential domain="{{ values.seller_domain or latest | at("/cXML/Header/To/Credential/@domain") or "NetworkID" }}">
        <Identity>{{ values.seller_identity or latest | at("/cXML/Header/To/Credential/Identity") }}</Identity>
{% if answer.secret %}
        <SharedSecret>{{ answer.secret }}</SharedSecret>
{% endif %}
      </Credential>
      <UserAgent>orderdrop</UserAgent>
    </Sender>
  </Header>
  <Request deploymentMode="{{ "test" if order.test else "production" }}">
    <ConfirmationRequest>
      <ConfirmationHeader type="{{ {"full": "accept", "changed": "detail", "refused": "reject"}[status] }}" operation="{{ "update" if answer.previous_id else "new" }}" confirmID="{{ order.seq }}" noticeDate="{{ answer.timestamp }}">
{% if answer.previous_id %}
        <DocumentReference payloadID="{{ answer.previous_id }}@orderdrop"/>
{% endif %}
      </ConfirmationHeader>
      <OrderReference{% if order.id %} orderID="{{ order.id }}"{% endif %}><DocumentReference payloadID="{{ latest | at("/cXML/@payloadID") }}"/></OrderReference>
{% for line in lines if status == "changed" %}
  {% set unit = line.original | at("ItemDetail/UnitOfMeasure") or line.item.unit or "EA" %}
      <ConfirmationItem lineNumber="{{ line.line_id }}" quantity="{{ line.ordered }}">
        <UnitOfMeasure>{{ unit }}</UnitOfMeasure>
  {% if line.status != "refused" %}
        <ConfirmationStatus type="accept" quantity="{{ line.quantity }}"{% if line.delivery_date %} deliveryDate="{{ line.delivery_date }}T12:00:00+00:00"{% endif %}><UnitOfMeasure>{{ unit }}</UnitOfMeasure></ConfirmationStatus>
  {% endif %}
  {% if line.short | float > 0 %}
        <ConfirmationStatus type="reject" quantity="{{ line.short }}"><UnitOfMeasure>{{ unit }}</UnitOfMeasure></ConfirmationStatus>
  {% endif %}
      </ConfirmationItem>
{% endfor %}
    </ConfirmationRequest>
  </Request>
</cXML>
