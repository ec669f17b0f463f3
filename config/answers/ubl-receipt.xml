<?xml version="1.0" encoding="UTF-8"?>
{# Peppol's Message Level Response. It cites the envelope, so it answers only a file that came in one.
   It is built in. To change it, copy it and name the copy in a source's `answer_templates`. #}
{% set header = original | each("StandardBusinessDocumentHeader") | first | default(none) %}
{% macro endpoint(element, role) %}
  {% set address = values[role ~ "_endpoint"] or header | at(element ~ "/Identifier") or "" %}
  {% if address[4:5] != ":" or address[:4] == "0088" and address[5:] is not gln %}
    {% set address = need(role ~ "_endpoint", "the " ~ role ~ "'s Peppol address, such as 0088:7300010000001") %}
  {% endif %}
<cbc:EndpointID schemeID="{{ address[:4] }}">{{ address[5:] }}</cbc:EndpointID>
{%- endmacro %}
<ApplicationResponse xmlns="urn:oasis:names:specification:ubl:schema:xsd:ApplicationResponse-2"
    xmlns:cac="urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2"
    xmlns:cbc="urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2">
  <cbc:CustomizationID>urn:fdc:peppol.eu:poacc:trns:mlr:3</cbc:CustomizationID>
  <cbc:ProfileID>urn:fdc:peppol.eu:poacc:bis:mlr:3</cbc:ProfileID>
  <cbc:ID>{{ answer.id }}</cbc:ID>
  <cbc:IssueDate>{{ answer.date }}</cbc:IssueDate>
  <cbc:IssueTime>{{ answer.time }}</cbc:IssueTime>
  <cac:SenderParty>{{ endpoint("Receiver", "seller") }}</cac:SenderParty>
  <cac:ReceiverParty>{{ endpoint("Sender", "buyer") }}</cac:ReceiverParty>
  <cac:DocumentResponse>
    <cac:Response>
      <cbc:ResponseCode>{{ "RE" if file.outcome == "rejected" else "AP" }}</cbc:ResponseCode>
      <cbc:Description>{{ {"rejected": "The document was refused.", "duplicate": "The document had arrived before."}[file.outcome] | default("The document has arrived.") }}</cbc:Description>
    </cac:Response>
    <cac:DocumentReference><cbc:ID>{{ header | at("DocumentIdentification/InstanceIdentifier") }}</cbc:ID></cac:DocumentReference>
{% for finding in file.findings if file.outcome == "rejected" %}
    <cac:LineResponse>
      {# The id should be an XPath, and is NA where there is none. #}
      <cac:LineReference><cbc:LineID>NA</cbc:LineID></cac:LineReference>
      <cac:Response>
        <cbc:Description>{% if finding.line %}Line {{ finding.line }}: {% endif %}{{ finding.message }}{% if finding.help %} ({{ finding.help }}){% endif %}</cbc:Description>
        <cac:Status><cbc:StatusReasonCode>{{ "BV" if finding.severity == "error" else "BW" }}</cbc:StatusReasonCode></cac:Status>
      </cac:Response>
    </cac:LineResponse>
{% endfor %}
  </cac:DocumentResponse>
</ApplicationResponse>
